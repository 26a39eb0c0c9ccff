package oracle;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.nio.channels.Channels;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import oracle.Answer.Verdict;
import org.apache.daffodil.api.Compiler;
import org.apache.daffodil.api.Daffodil;
import org.apache.daffodil.api.DataProcessor;
import org.apache.daffodil.api.Diagnostic;
import org.apache.daffodil.api.InputSourceDataInputStream;
import org.apache.daffodil.api.ProcessorFactory;
import org.apache.daffodil.api.Result;
import org.apache.daffodil.api.exceptions.ExternalVariableException;
import org.apache.daffodil.api.infoset.InfosetOutputter;

/** What Daffodil made of a schema. There is no processor if it refused it. */
record Compiled(DataProcessor processor, Answer outcome) {
  static Compiled compile(Request.Schema schema, File folder) throws Scratch.Failure {
    Compiler compiler;
    try {
      compiler = Daffodil.compiler().withTunables(schema.tunables());
    } catch (IllegalArgumentException error) {
      return new Compiled(null, Answer.of(Verdict.SCHEMA_ERROR, error.getMessage()));
    }
    String name = schema.root();
    String namespace = null;
    if (name != null && name.startsWith("{")) {
      namespace = name.substring(1, name.indexOf('}'));
      name = name.substring(name.indexOf('}') + 1);
    }
    try (Scratch scratch = new Scratch(folder)) {
      ProcessorFactory factory = compiler.compileFile(scratch.placeSchema(schema), name, namespace);
      DataProcessor processor = factory.isError() ? null : factory.onPath("/");
      Set<Diagnostic> diagnostics = new LinkedHashSet<>(factory.getDiagnostics());
      if (processor != null) {
        diagnostics.addAll(processor.getDiagnostics());
      }
      boolean isRefused = processor == null || processor.isError();
      Verdict verdict = isRefused ? Verdict.SCHEMA_ERROR : Verdict.OK;
      Answer outcome = Answer.of(verdict, new byte[0], List.copyOf(diagnostics));
      return new Compiled(isRefused ? null : processor, outcome);
    }
  }

  Answer answer(Request request, File folder) throws Exception {
    if (processor == null) {
      return outcome;
    }
    try (Scratch scratch = new Scratch(folder)) {
      return switch (request.action()) {
        case COMPILE -> outcome;
        case PARSE -> parse(request, scratch);
        case UNPARSE -> unparse(request, scratch);
      };
    } catch (ExternalVariableException error) {
      return Answer.of(Verdict.SCHEMA_ERROR, error.getMessage());
    }
  }

  private DataProcessor addValidator(Request request, Scratch scratch) throws Exception {
    // Xerces validates against the schema's file, and the others against the compiled schema.
    return request.validator().equals("xerces")
        ? processor.withValidation("xerces", scratch.placeSchema(request.schema()).toURI().toURL())
        : processor.withValidation(request.validator());
  }

  private Answer parse(Request request, Scratch scratch) throws Exception {
    InputSourceDataInputStream data = Daffodil.newInputSourceDataInputStream(request.input());
    long lengthBits = 8L * request.input().length;
    if (request.lengthBits() != null) {
      lengthBits = request.lengthBits();
      // The interface has no way to end data inside a byte, but the class behind it has.
      ((org.apache.daffodil.io.InputSourceDataInputStream) data).setBitLimit0b(lengthBits);
    }
    ByteArrayOutputStream infoset = new ByteArrayOutputStream();
    InfosetOutputter outputter = Daffodil.newXMLTextInfosetOutputter(infoset, false);
    outputter.setBlobAttributes(scratch.folder(), "blob", ".bin");
    DataProcessor parser = addValidator(request, scratch).withExternalVariables(request.variables());
    Result result = parser.parse(data, outputter);
    if (result.isProcessingError()) {
      return explainError(result);
    }
    byte[] output = scratch.inlineBlobs(infoset.toByteArray(), outputter.getBlobPaths());
    long leftBits = lengthBits - (result.location().bitPos1b() - 1);
    if (leftBits > 0) {
      String error = "Left over data: " + leftBits + " bits remain";
      return new Answer(Verdict.DATA_ERROR, output, List.of(error), List.of());
    }
    Verdict verdict = result.isValidationError() ? Verdict.INVALID : Verdict.OK;
    return Answer.of(verdict, output, result.getDiagnostics());
  }

  private Answer unparse(Request request, Scratch scratch) throws Exception {
    byte[] infoset = scratch.placeBlobs(request.input(), request.schema());
    ByteArrayOutputStream data = new ByteArrayOutputStream();
    Result result =
        processor
            .withExternalVariables(request.variables())
            .unparse(
                Daffodil.newXMLTextInfosetInputter(new ByteArrayInputStream(infoset)),
                Channels.newChannel(data));
    if (result.isProcessingError()) {
      return explainError(result);
    }
    return Answer.of(Verdict.OK, data.toByteArray(), result.getDiagnostics());
  }

  private static Answer explainError(Result result) {
    List<Diagnostic> diagnostics = result.getDiagnostics();
    boolean blamesSchema =
        diagnostics.stream()
            .anyMatch(it -> it.isError() && it.getModeName().contains("Schema Definition"));
    Verdict verdict = blamesSchema ? Verdict.SCHEMA_ERROR : Verdict.DATA_ERROR;
    return Answer.of(verdict, new byte[0], diagnostics);
  }
}

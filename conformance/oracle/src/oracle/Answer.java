package oracle;

import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.List;
import org.apache.daffodil.api.Diagnostic;

/** What Daffodil did. The output is an XML infoset or unparsed data. */
record Answer(Verdict verdict, byte[] output, List<String> errors, List<String> warnings) {
  private static final int MAX_MESSAGES = 20;
  private static final int MAX_MESSAGE_CHARACTERS = 4000;

  enum Verdict {
    OK,
    INVALID,
    SCHEMA_ERROR,
    DATA_ERROR,
    /** Daffodil threw an exception that is no verdict. */
    ABORTED,
    /** Daffodil ran out of time or memory, and this process must be replaced. */
    EXHAUSTED
  }

  static Answer of(Verdict verdict, String error) {
    return new Answer(verdict, new byte[0], List.of(error), List.of());
  }

  static Answer of(Verdict verdict, byte[] output, List<Diagnostic> diagnostics) {
    List<String> errors = new ArrayList<>();
    List<String> violations = new ArrayList<>();
    List<String> warnings = new ArrayList<>();
    for (Diagnostic diagnostic : diagnostics) {
      List<String> list =
          diagnostic.isValidation() ? violations : diagnostic.isError() ? errors : warnings;
      if (list.size() < MAX_MESSAGES) {
        String text = diagnostic.toString();
        list.add(text.substring(0, Math.min(text.length(), MAX_MESSAGE_CHARACTERS)));
      }
    }
    // The error that decided the verdict comes first.
    errors.addAll(violations);
    return new Answer(verdict, output, errors, warnings);
  }

  /** The message for the pipe, after its length. */
  byte[] frame() {
    ByteArrayOutputStream body = new ByteArrayOutputStream();
    Wire.writeNumber(body, verdict.ordinal());
    Wire.writeBytes(body, output);
    Wire.writeTexts(body, errors);
    Wire.writeTexts(body, warnings);
    ByteArrayOutputStream frame = new ByteArrayOutputStream();
    Wire.writeBytes(frame, body.toByteArray());
    return frame.toByteArray();
  }
}

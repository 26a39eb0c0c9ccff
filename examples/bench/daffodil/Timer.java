import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.BufferedReader;
import java.io.File;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.daffodil.api.Compiler;
import org.apache.daffodil.api.Daffodil;
import org.apache.daffodil.api.DataProcessor;
import org.apache.daffodil.api.ParseResult;
import org.apache.daffodil.api.ProcessorFactory;
import org.apache.daffodil.api.WithDiagnostics;

/**
 * Runs Daffodil for the benchmarks. The arguments are those that name a schema to `dfdl`.
 *
 * <p>The first line of output says whether Daffodil accepts the schema. Then each line of input is
 * a request and its files, separated by tabs, and a line of output says that it is done. If Daffodil
 * refuses something, the line says why, and the process ends.
 */
public final class Timer {
  private static final class Failure extends RuntimeException {
    Failure(String message) {
      super(message);
    }
  }

  private final DataProcessor processor;
  private final List<byte[]> documents = new ArrayList<>();

  private Timer(String[] arguments) throws Exception {
    Compiler compiler = Daffodil.compiler();
    File schema = null;
    String root = null;
    for (int index = 0; index < arguments.length; index += 2) {
      String value = arguments[index + 1];
      switch (arguments[index]) {
        case "-s" -> schema = new File(value);
        case "-r" -> root = value;
        case "-T" -> compiler = compiler.withTunable(value.split("=")[0], value.split("=")[1]);
        case "--search-path" -> {} // It is on the class path.
        default -> throw new IllegalArgumentException(arguments[index]);
      }
    }
    ProcessorFactory factory = compiler.compileFile(schema, root, null);
    check(factory);
    processor = factory.onPath("/");
    check(processor);
  }

  public static void main(String[] arguments) throws Exception {
    PrintStream replies = System.out;
    // Whatever Daffodil prints must stay out of the replies.
    System.setOut(System.err);
    try {
      new Timer(arguments).serve(replies);
    } catch (Failure failure) {
      replies.println("refused\t" + failure.getMessage().replaceAll("\\s+", " "));
    }
  }

  private void serve(PrintStream replies) throws Exception {
    replies.println("done");
    var requests = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    for (String line; (line = requests.readLine()) != null; ) {
      String[] words = line.split("\t");
      switch (words[0]) {
        case "load" -> load(words[1]);
        case "parse" -> parseDocuments();
        case "to-xml" -> parseFile(words[1], words[2]);
        case "from-xml" -> unparseFile(words[1], words[2]);
        default -> throw new IllegalArgumentException(line);
      }
      replies.println("done");
      replies.flush();
    }
  }

  /** Reads documents, each of which comes after its length, and tries them. */
  private void load(String path) throws Exception {
    ByteBuffer file = ByteBuffer.wrap(Files.readAllBytes(Path.of(path)));
    while (file.hasRemaining()) {
      byte[] document = new byte[file.getInt()];
      file.get(document);
      documents.add(document);
    }
    parseDocuments();
  }

  private void parseDocuments() {
    var outputter = Daffodil.newNullInfosetOutputter();
    for (byte[] document : documents) {
      var data = Daffodil.newInputSourceDataInputStream(document);
      checkWhole(processor.parse(data, outputter), document.length);
    }
  }

  private void parseFile(String from, String to) throws Exception {
    try (InputStream in = new BufferedInputStream(new FileInputStream(from));
        OutputStream out = new BufferedOutputStream(new FileOutputStream(to))) {
      var data = Daffodil.newInputSourceDataInputStream(in);
      var outputter = Daffodil.newXMLTextInfosetOutputter(out, true);
      checkWhole(processor.parse(data, outputter), new File(from).length());
    }
  }

  private void unparseFile(String from, String to) throws Exception {
    try (InputStream in = new BufferedInputStream(new FileInputStream(from));
        OutputStream out = new BufferedOutputStream(new FileOutputStream(to))) {
      check(processor.unparse(Daffodil.newXMLTextInfosetInputter(in), Channels.newChannel(out)));
    }
  }

  private static void checkWhole(ParseResult result, long lengthBytes) {
    check(result);
    long readBits = result.location().bitPos1b() - 1;
    if ((readBits + 7) / 8 != lengthBytes) {
      throw new Failure("read " + readBits + " bits of " + lengthBytes + " bytes");
    }
  }

  private static void check(WithDiagnostics result) {
    if (result.isError()) {
      var errors = result.getDiagnostics().stream().filter(it -> it.isError());
      throw new Failure(errors.limit(3).toList().toString());
    }
  }
}

package oracle;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.net.URLDecoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The temporary files of one request. Daffodil wants schemas and blobs as files, but requests and
 * answers hold them inline, so that they can be cached.
 */
final class Scratch implements AutoCloseable {
  private static final String DATA_URI = "data:application/octet-stream,";
  private static final Pattern INLINE_BLOB =
      Pattern.compile("(?<=>)" + Pattern.quote(DATA_URI) + "([^<]*)");
  private static final Pattern NAMED_BLOB = Pattern.compile("(?<=:anyURI[\"']>)[^<]+");
  private static final Pattern LOCATION =
      Pattern.compile("(\\sschemaLocation\\s*=\\s*[\"'])([^\"']+)");

  /** A fault of the machine, which must not pass for an answer of Daffodil's. */
  static final class Failure extends IOException {
    private static final long serialVersionUID = 1;

    Failure(IOException cause) {
      super(cause);
    }
  }

  private final File folder;

  Scratch(File folder) {
    this.folder = folder;
  }

  Path folder() {
    return folder.toPath();
  }

  /** A file with the schema. If it is a copy, it still finds the files beside the original. */
  File placeSchema(Request.Schema schema) throws Failure {
    if (schema.text() == null) {
      return schema.path();
    }
    String text =
        LOCATION
            .matcher(schema.text())
            .replaceAll(
                it -> Matcher.quoteReplacement(it.group(1) + anchor(it.group(2), schema.path())));
    return write("schema.xsd", text.getBytes(UTF_8)).toFile();
  }

  private static String anchor(String location, File original) {
    try {
      URI target = original.toURI().resolve(location);
      return !location.startsWith("/") && new File(target).isFile() ? target.toString() : location;
    } catch (IllegalArgumentException notAFile) {
      return location;
    }
  }

  /** The infoset with a `data:` URI in place of each blob's file. */
  byte[] inlineBlobs(byte[] infoset, List<Path> blobs) throws Failure {
    if (blobs == null || blobs.isEmpty()) {
      return infoset;
    }
    String text = new String(infoset, UTF_8);
    for (Path blob : blobs) {
      try {
        text = text.replace(blob.toUri().toString(), encodeBlob(Files.readAllBytes(blob)));
      } catch (IOException error) {
        throw new Failure(error);
      }
    }
    return text.getBytes(UTF_8);
  }

  /** Escapes the bytes that dfdl-runtime escapes, so that equal blobs have equal URIs. */
  private static String encodeBlob(byte[] blob) {
    StringBuilder uri = new StringBuilder(DATA_URI);
    for (byte b : blob) {
      boolean isPlain = b > 0 && (Character.isLetterOrDigit(b) || "-._~/:".indexOf(b) >= 0);
      uri.append(isPlain ? Character.toString(b) : String.format("%%%02X", b));
    }
    return uri.toString();
  }

  /** The infoset with a `file:` URI for each blob that is inline, or named as TDML names it. */
  byte[] placeBlobs(byte[] infoset, Request.Schema schema) throws Failure {
    Matcher blobs = INLINE_BLOB.matcher(new String(infoset, UTF_8));
    StringBuilder text = new StringBuilder();
    while (blobs.find()) {
      byte[] blob = URLDecoder.decode(blobs.group(1), ISO_8859_1).getBytes(ISO_8859_1);
      Path file = write("blob" + blobs.start(), blob);
      blobs.appendReplacement(text, Matcher.quoteReplacement(file.toUri().toString()));
    }
    return NAMED_BLOB
        .matcher(blobs.appendTail(text))
        .replaceAll(it -> Matcher.quoteReplacement(locateBlob(it.group(), schema)))
        .getBytes(UTF_8);
  }

  private static String locateBlob(String name, Request.Schema schema) {
    List<File> folders = new ArrayList<>(schema.folders());
    folders.add(0, schema.path().getParentFile());
    return folders.stream()
        .map(folder -> new File(folder, name.trim()))
        .filter(File::isFile)
        .map(file -> file.toURI().toString())
        .findFirst()
        .orElse(name);
  }

  private Path write(String name, byte[] content) throws Failure {
    try {
      return Files.write(folder().resolve(name), content);
    } catch (IOException error) {
      throw new Failure(error);
    }
  }

  @Override
  public void close() {
    for (File file : folder.listFiles()) {
      file.delete();
    }
  }
}

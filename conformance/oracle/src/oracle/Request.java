package oracle;

import java.io.File;
import java.util.List;
import java.util.Map;

/** One question for Daffodil. It names its schema in full, so a restart loses nothing. */
record Request(
    Schema schema,
    Action action,
    String validator,
    Map<String, String> variables,
    byte[] input,
    Long lengthBits) {

  enum Action {
    COMPILE,
    PARSE,
    UNPARSE
  }

  /**
   * What to compile. If there is a text, it stands in for the file at the path. The fingerprint
   * changes with the content of the files, so that equal records compile to the same thing.
   */
  record Schema(
      File path,
      String text,
      List<File> folders,
      String root,
      Map<String, String> tunables,
      long fingerprint) {}

  static Request read(Wire wire) {
    Schema schema =
        new Schema(
            new File(wire.readText()),
            wire.readOption(wire::readText),
            wire.readList(() -> new File(wire.readText())),
            wire.readOption(wire::readText),
            wire.readPairs(),
            wire.readNumber());
    return new Request(
        schema,
        Action.values()[(int) wire.readNumber()],
        wire.readText(),
        wire.readPairs(),
        wire.readBytes(),
        wire.readOption(wire::readNumber));
  }
}

package oracle;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** Reads and writes values in the form of the trait `Wire` of dfdl-driver. */
final class Wire {
  private final ByteBuffer input;

  private Wire(byte[] message) {
    input = ByteBuffer.wrap(message).order(ByteOrder.LITTLE_ENDIAN);
  }

  /** The next message, or null at the end of the pipe. */
  static Wire receive(InputStream pipe) throws IOException {
    byte[] length = pipe.readNBytes(Long.BYTES);
    if (length.length < Long.BYTES) {
      return null;
    }
    return new Wire(pipe.readNBytes(Math.toIntExact(new Wire(length).readNumber())));
  }

  long readNumber() {
    return input.getLong();
  }

  boolean readFlag() {
    return input.get() != 0;
  }

  byte[] readBytes() {
    byte[] bytes = new byte[Math.toIntExact(readNumber())];
    input.get(bytes);
    return bytes;
  }

  String readText() {
    return new String(readBytes(), UTF_8);
  }

  /** Null stands for `None`. */
  <T> T readOption(Supplier<T> value) {
    return readFlag() ? value.get() : null;
  }

  <T> List<T> readList(Supplier<T> item) {
    List<T> items = new ArrayList<>();
    for (long left = readNumber(); left > 0; left--) {
      items.add(item.get());
    }
    return items;
  }

  Map<String, String> readPairs() {
    Map<String, String> pairs = new LinkedHashMap<>();
    for (long left = readNumber(); left > 0; left--) {
      pairs.put(readText(), readText());
    }
    return pairs;
  }

  static void writeNumber(ByteArrayOutputStream out, long number) {
    ByteBuffer bytes = ByteBuffer.allocate(Long.BYTES).order(ByteOrder.LITTLE_ENDIAN);
    out.writeBytes(bytes.putLong(number).array());
  }

  static void writeBytes(ByteArrayOutputStream out, byte[] bytes) {
    writeNumber(out, bytes.length);
    out.writeBytes(bytes);
  }

  static void writeTexts(ByteArrayOutputStream out, List<String> texts) {
    writeNumber(out, texts.size());
    texts.forEach(text -> writeBytes(out, text.getBytes(UTF_8)));
  }
}

import java.nio.ByteBuffer;
import org.apache.daffodil.api.layers.ChecksumLayer;

/** The header checksum of RFC 791. The public PCAP schema needs it, and Daffodil lacks it. */
public final class Ipv4Checksum extends ChecksumLayer {
  private static final int HEADER_BYTES = 20;
  private static final int CHECKSUM_OFFSET_BYTES = 10;

  public Ipv4Checksum() {
    super("IPv4Checksum", "urn:owlcyberdefense.com:schema:dfdl:IPv4Checksum:ipv4cs");
    setLength(HEADER_BYTES);
  }

  public int getLayerVariableResult_IPv4Checksum() {
    return getChecksum();
  }

  @Override
  public int compute(boolean isUnparse, ByteBuffer header) {
    int sum = 0;
    for (int offset = 0; offset < HEADER_BYTES; offset += 2) {
      if (offset != CHECKSUM_OFFSET_BYTES) {
        sum += (header.get(offset) & 0xFF) << 8 | header.get(offset + 1) & 0xFF;
      }
    }
    sum = (sum & 0xFFFF) + (sum >>> 16);
    int checksum = ~(sum + (sum >>> 16)) & 0xFFFF;
    if (isUnparse) {
      header.put(CHECKSUM_OFFSET_BYTES, (byte) (checksum >>> 8));
      header.put(CHECKSUM_OFFSET_BYTES + 1, (byte) checksum);
    }
    return checksum;
  }
}

"""Makes the example `capture.pcap`. Run this file to write it again."""

import struct
from ipaddress import IPv4Address

from samples import EXAMPLES

CLIENT, SERVER = IPv4Address("192.0.2.1").packed, IPv4Address("198.51.100.7").packed
TCP, UDP = 6, 17


def capture():
    """A UDP datagram, and then the first segments of five TCP connections."""
    frames = [frame(UDP, struct.pack(">4H", 50_000, 7, 11, 0) + b"hi!")]
    for number, port in enumerate([443, 80, 443, 443, 80], start=1):
        segment = struct.pack(">2H2I4H", 50_000 + number, port, number, 0, 0x5002, 65535, 0, 0)
        total = checksum(CLIENT + SERVER + struct.pack(">2H", TCP, len(segment)) + segment)
        frames.append(frame(TCP, segment[:16] + total + segment[18:]))
    header = struct.pack("<I2H4I", 0xA1B2C3D4, 2, 4, 0, 0, 262_144, 1)
    return header + b"".join(
        struct.pack("<4I", 1_700_000_000 + seconds, 0, len(content), len(content)) + content
        for seconds, content in enumerate(frames)
    )


def frame(protocol, payload):
    start = struct.pack(">4H2B", 0x4500, 20 + len(payload), 0, 0x4000, 64, protocol)
    header = start + checksum(start + CLIENT + SERVER) + CLIENT + SERVER
    return bytes.fromhex("020000000002 020000000001 0800") + header + payload


def checksum(content):
    """RFC 1071: adding with an end-around carry is adding modulo 65535."""
    return struct.pack(">H", -int.from_bytes(content) % 0xFFFF)


if __name__ == "__main__":
    (EXAMPLES / "capture.pcap").write_bytes(capture())

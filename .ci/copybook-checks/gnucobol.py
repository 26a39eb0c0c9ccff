"""Has GnuCOBOL write records, and checks that they read back exactly and unparse to its bytes."""

import subprocess
import tempfile
from decimal import Decimal
from pathlib import Path

from command import read_and_write, require

FLAGS = "--compiler gnucobol --encoding ISO-8859-1"

# The clauses of a field, and its value in each of three records.
NUMBERS = [
    ("PIC 9(5)", "99999 0 42"),
    ("PIC S9(5)", "-12340 99999 0"),
    ("PIC S9(3)V99", "-0.01 999.99 1.5"),
    ("PIC S9(38)", f"-{'9' * 38} 1 0"),
    ("PIC V99", "0.99 0.01 0"),
    ("PIC SV9", "-0.9 0.1 0"),
    ("PIC SV999", "-0.001 0.999 0"),
    ("PIC SV999 SIGN LEADING", "-0.001 0.999 0"),
    ("PIC SVPP99", "-0.0012 0.0001 0"),
    ("PIC S99PPP", "-12000 1000 0"),
    ("PIC S9(4) SIGN LEADING", "-1234 -7 56"),
    ("PIC S99V9 SIGN LEADING SEPARATE", "-12.3 0.1 0"),
    ("PIC SV99 SIGN TRAILING SEPARATE", "-0.01 0.99 0"),
    ("PIC 9(4) BLANK WHEN ZERO", "1234 1 0"),
    ("PIC ZZ,ZZ9.99", "12345.67 0.05 0"),
    ("PIC ZZZ.ZZ", "123.45 0.05 0"),
    ("PIC ZZZ.99", "123.45 0.05 0"),
    ("PIC Z(5)", "12345 7 0"),
    ("PIC +9(4)", "-12 9999 0"),
    ("PIC -9(3).9", "-12.5 999.9 0"),
    ("PIC -ZZ9", "-1 999 0"),
    ("PIC ZZ9-", "-1 999 0"),
    ("PIC Z(3)VZZ-", "-1.5 0.05 0"),
    ("PIC +9(3)V99", "-1.5 0.05 0"),
    ("PIC ---,--9.99", "-12345.67 -1 1234"),
    ("PIC +++9", "-1 999 0"),
    ("PIC $$$,$$9.99CR", "-12345.67 5 0"),
    ("PIC $,$$$.99", "999.99 0.5 0"),
    ("PIC $ZZ9.99DB", "-1 999.99 0"),
    ("PIC $**,**9.99", "12345.67 5 0"),
    ("PIC ***.**", "123.45 0.05 0"),
    ("PIC ZZ9.99BCR BLANK WHEN ZERO", "-1 999.99 0"),
    ("PIC Z,ZZZ,ZZ9", "1234567 1000 0"),
    ("PIC .99", "0.99 0.01 0"),
    ("PIC 99 BINARY", "99 0 1"),
    ("PIC S9(4) COMP", "-9999 9999 0"),
    ("PIC 9(9) COMP-4", "999999999 0 1"),
    ("PIC S9(16)V99 COMP", "-9999999999999999.99 0.01 0"),
    # GnuCOBOL 3.1 never finishes moving 0 to this one.
    ("PIC S999PP COMP", "-99900 100 200"),
    ("PIC S9(4) COMP-5", "-32768 32767 0"),
    ("PIC 9(7)V99 COMP-5", "1234567.89 0.01 0"),
    ("PIC 9(18) COMP-5", "999999999999999999 0 1"),
    ("PIC 9(5) COMP-X", "99999 0 1"),
    ("PIC X(3) COMP-X", "9999999 0 1"),
    ("PIC 9(7) COMP-N", "9999999 0 1"),
    ("PIC S9(5)V99 COMP-3", "-12345.67 0.01 0"),
    ("PIC 9(4) PACKED-DECIMAL", "9999 0 1"),
    ("PIC S9(21)V9(10) COMP-3", f"-{'9' * 21}.{'9' * 10} 0.0000000001 0"),
    ("PIC 9(5) COMP-6", "12345 0 1"),
    ("PIC 99V99 COMP-6", "12.34 0 0.01"),
    ("PIC S999 COMP-6", "-123 0 1"),
    ("COMP-1", "-1.5 1024.25 0"),
    ("COMP-2", "-1.5 123456789.125 0"),
    ("FLOAT-SHORT", "-1.5 0.25 0"),
    ("FLOAT-LONG", "-1.5 0.25 0"),
    ("BINARY-CHAR", "-128 127 0"),
    ("BINARY-CHAR UNSIGNED", "255 1 0"),
    ("BINARY-SHORT", "-32768 32767 0"),
    ("BINARY-SHORT UNSIGNED", "65535 1 0"),
    ("BINARY-LONG SIGNED", "-2147483648 2147483647 0"),
    ("BINARY-LONG UNSIGNED", "4294967295 1 0"),
    ("BINARY-DOUBLE", "-999999999999999999 1 0"),
    ("BINARY-DOUBLE UNSIGNED", "18446744073709551615 1 0"),
    ("BINARY-INT", "-2 1 0"),
    ("BINARY-LONG-LONG", "-2 1 0"),
    ("BINARY-C-LONG", "-2 1 0"),
    ("SIGNED-SHORT", "-2 1 0"),
    ("SIGNED-INT", "-2 1 0"),
    ("SIGNED-LONG", "-2 1 0"),
    ("UNSIGNED-SHORT", "65535 1 0"),
    ("UNSIGNED-INT", "4294967295 1 0"),
    ("UNSIGNED-LONG", "4294967296 1 0"),
    ("INDEX", "70000 1 2"),
]

# The clauses of a field, the statement that sets it, and what it reads as.
OTHERS = [
    ("PIC X(6)", "MOVE ' a b' TO {}", " a b"),
    ("PIC A(4) JUSTIFIED RIGHT", "MOVE 'ab' TO {}", "ab"),
    ("PIC XXBXX/X", "MOVE 'abcde' TO {}", "ab cd/e"),
    ("PIC 99/99/99", "MOVE 10203 TO {}", "01/02/03"),
    ("PIC N(2)", "MOVE X'004103A9' TO {}", "A\u03a9"),
    ("POINTER", "SET {} TO NULL", "00" * 8),
    ("PROGRAM-POINTER", "SET {} TO NULL", "00" * 8),
    # 1, in the binary encoding of IEEE 754's decimal formats.
    ("FLOAT-DECIMAL-16", "MOVE 1 TO {}", "010000000000C031"),
    ("FLOAT-DECIMAL-34", "MOVE 1 TO {}", "01" + "00" * 13 + "4030"),
]


def write_with_cobol(folder, copybook, statements, organization, description, options):
    (folder / "record.cpy").write_text(copybook)
    (folder / "writer.cob").write_text(f"""
        IDENTIFICATION DIVISION. PROGRAM-ID. writer.
        ENVIRONMENT DIVISION. INPUT-OUTPUT SECTION. FILE-CONTROL.
        SELECT OUT ASSIGN TO "records.dat" ORGANIZATION {organization}.
        DATA DIVISION. FILE SECTION. FD OUT {description}.
        COPY "record.cpy".
        PROCEDURE DIVISION. OPEN OUTPUT OUT
        {statements}
        CLOSE OUT STOP RUN.
    """)
    subprocess.run(["cobc", "-x", "-free", "-w", *options, "writer.cob"], cwd=folder, check=True)
    subprocess.run(["./writer"], cwd=folder, check=True, timeout=20)
    return (folder / "records.dat").read_bytes()


def is_same(ours, expected):
    if isinstance(expected, dict):
        return ours.keys() == expected.keys() and all(
            is_same(ours[key], expected[key]) for key in ours
        )
    if isinstance(expected, list):
        return len(ours) == len(expected) and all(map(is_same, ours, expected))
    return (
        ours == expected
        if isinstance(expected, str)
        else ours is not None and Decimal(ours) == expected
    )


def check(
    title,
    copybook,
    statements,
    expected,
    flags="",
    options=(),
    organization="SEQUENTIAL",
    description="",
    canonical=None,
):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        data = write_with_cobol(folder, copybook, statements, organization, description, options)
        # The whole program serves as the copybook.
        records, written = read_and_write(
            folder / "writer.cob", f"{FLAGS} --source-format free {flags}", data
        )
    require(len(records) == len(expected), f"{title}: {len(records)} records")
    for ours, wanted in zip(records, expected, strict=True):
        wrong = {
            key: (ours.get(key), value)
            for key, value in wanted.items()
            if not is_same(ours.get(key), value)
        }
        require(is_same(ours, wanted), f"{title}: {wrong or ours}")
    require(
        written == (canonical or data), f"{title}: unparsed\n{written}\nbut GnuCOBOL wrote\n{data}"
    )
    print(f"{title}: {len(records)} records of {len(expected[0])} items read back")


def check_usages(title, numbers, others, **settings):
    clauses = [field[0] for field in numbers + others]
    copybook = "01 R.\n" + "".join(f"05 F{index} {text}.\n" for index, text in enumerate(clauses))
    statements, expected = [], []
    for row in range(3):
        values = {}
        for text, literals in numbers:
            name, literal = f"F{len(values)}", literals.split()[row]
            statements.append(
                f"SET {name} TO {literal}" if text == "INDEX" else f"MOVE {literal} TO {name}"
            )
            values[name] = Decimal(literal)
        for _, statement, value in others:
            statements.append(statement.format(f"F{len(values)}"))
            values[f"F{len(values)}"] = value
        statements.append("WRITE R")
        expected.append(values)
    check(title, copybook, "\n".join(statements), expected, **settings)


check_usages("every usage", NUMBERS, OTHERS)

check_usages(
    "other signs, sizes and byte order",
    [("PIC S999", "-120 121 0"), ("PIC S99 SIGN LEADING", "-1 91 0")]
    + [
        (f"PIC {sign}9({digits}) COMP", f"{'9' * digits} 1 0")
        for sign in ["", "S"]
        for digits in range(1, 19)
    ],
    [],
    options=["-fsign=EBCDIC", "-fbinary-size=1--8", "-fbinary-byteorder=native"],
    flags="--zoned-signs ebcdic --binary-sizes 1-8 --binary-order little",
)

check(
    "slack bytes and group clauses",
    """01 R.
       05 A PIC X.
       05 B PIC S9(4) COMP SYNC.
       05 C PIC X.
       05 D PIC S9(18) COMP SYNC.
       05 E PIC X.
       05 G USAGE COMP-3. 10 H PIC S999. 10 I PIC 9.
       05 J SIGN LEADING SEPARATE. 10 K PIC S9. 10 L PIC 9.
       05 M COMP-2 SYNC.
       05 T OCCURS 2. 10 U PIC X. 10 V PIC S9(9) COMP SYNC.
       05 W PIC X.""",
    """MOVE LOW-VALUES TO R
       MOVE 'a' TO A MOVE -2 TO B MOVE 'c' TO C MOVE 4 TO D MOVE 'e' TO E MOVE -6 TO H MOVE 7 TO I
       MOVE -8 TO K MOVE 9 TO L MOVE 0.5 TO M MOVE 'u' TO U(1) U(2) MOVE 1 TO V(1) MOVE 2 TO V(2)
       MOVE 'w' TO W WRITE R""",
    [
        {
            "A": "a",
            "B": -2,
            "C": "c",
            "D": 4,
            "E": "e",
            "G": {"H": -6, "I": 7},
            "J": {"K": -8, "L": 9},
            "M": 0.5,
        }
        | {"T": [{"U": "u", "V": 1}, {"U": "u", "V": 2}], "W": "w"}
    ],
)

check(
    "records of varying length",
    """01 HEAD. 05 KIND PIC X. 88 IS-HEAD VALUE 'H'. 05 TITLE-TEXT PIC X(9).
       01 LIST. 05 KIND PIC X. 05 N PIC 9 COMP-3.
       05 P PIC S999 COMP-3 OCCURS 0 TO 5 DEPENDING N.""",
    """MOVE 'Hweights' TO HEAD WRITE HEAD
       MOVE 'L' TO KIND OF LIST MOVE 2 TO N MOVE -1 TO P(1) MOVE 20 TO P(2) WRITE LIST
       MOVE 1 TO N WRITE LIST""",
    [
        {"HEAD": {"KIND": "H", "TITLE-TEXT": "weights"}},
        {"LIST": {"KIND": "L", "N": 2, "P": [-1, 20]}},
        {"LIST": {"KIND": "L", "N": 1, "P": [-1]}},
    ],
    description="RECORD VARYING FROM 2 TO 12",
    flags="--records rdw --length-counts data --branch HEAD:IS-HEAD --branch LIST:KIND=L",
)

check(
    "lines without their trailing spaces",
    "01 R. 05 N PIC S99. 05 A PIC X(3). 05 B PIC X(3).",
    """MOVE -1 TO N MOVE 'a' TO A MOVE 'bcd' TO B WRITE R
       MOVE 2 TO N MOVE 'ef' TO A MOVE SPACES TO B WRITE R""",
    [{"N": -1, "A": "a", "B": "bcd"}, {"N": 2, "A": "ef", "B": ""}],
    organization="LINE SEQUENTIAL",
    flags="--records lines",
    canonical=b"0qa  bcd\n02ef    \n",
)

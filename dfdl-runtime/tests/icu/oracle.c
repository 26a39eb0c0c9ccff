/* Answers questions about one of ICU's converters, and knows nothing of its structure.
 *
 *     oracle NAME decode      bytes to UTF-8, for each line of hex digits, or "-" on failure
 *     oracle NAME encode      UTF-8 to bytes, likewise
 *     oracle NAME substitute  as encode, with ICU's substitutes for what is unmappable
 *     oracle NAME characters  every code point that can be encoded
 *     oracle NAME aliases     the names that IANA has for the converter
 */

#include <stdio.h>
#include <string.h>
#include <unicode/ucnv.h>

enum { ROOM = 1024 };

static int nibble(char digit) { return digit <= '9' ? digit - '0' : digit - 'A' + 10; }

/* ICU's own callback for stopping drops an unmappable character if it is invisible. */
static void keep_error(const void *context, UConverterFromUnicodeArgs *arguments, const UChar *units,
                       int32_t length, UChar32 c, UConverterCallbackReason reason, UErrorCode *status) {}

static void convert_lines(UConverter *converter, int decodes) {
    char line[2 * ROOM], input[ROOM], output[ROOM];
    while (fgets(line, sizeof line, stdin)) {
        int32_t length = strlen(line) / 2;
        for (int i = 0; i < length; i++) {
            input[i] = nibble(line[2 * i]) << 4 | nibble(line[2 * i + 1]);
        }
        UErrorCode status = U_ZERO_ERROR;
        length = decodes
            ? ucnv_toAlgorithmic(UCNV_UTF8, converter, output, ROOM, input, length, &status)
            : ucnv_fromAlgorithmic(converter, UCNV_UTF8, output, ROOM, input, length, &status);
        for (int i = 0; U_SUCCESS(status) && i < length; i++) {
            printf("%02X", (unsigned char)output[i]);
        }
        puts(U_SUCCESS(status) ? "" : "-");
    }
}

static void list_characters(UConverter *converter) {
    for (UChar32 c = 0; c <= 0x10FFFF; c++) {
        UChar units[2];
        char output[16];
        int32_t length = 0;
        UErrorCode status = U_ZERO_ERROR;
        U16_APPEND_UNSAFE(units, length, c);
        ucnv_fromUChars(converter, output, sizeof output, units, length, &status);
        if (U_SUCCESS(status)) printf("%X\n", c);
    }
}

static void list_aliases(const char *name) {
    UErrorCode status = U_ZERO_ERROR;
    UEnumeration *aliases = ucnv_openStandardNames(name, "IANA", &status);
    for (const char *alias; aliases && (alias = uenum_next(aliases, NULL, &status));) puts(alias);
}

int main(int count, char **arguments) {
    if (count != 3) return 2;
    const char *mode = arguments[2];
    UErrorCode status = U_ZERO_ERROR;
    UConverter *converter = ucnv_open(arguments[1], &status);
    ucnv_setToUCallBack(converter, UCNV_TO_U_CALLBACK_STOP, NULL, NULL, NULL, &status);
    if (strcmp(mode, "substitute") != 0) {
        ucnv_setFromUCallBack(converter, keep_error, NULL, NULL, NULL, &status);
    }
    if (U_FAILURE(status)) {
        fprintf(stderr, "%s: %s\n", arguments[1], u_errorName(status));
        return 1;
    }
    if (strcmp(mode, "characters") == 0) list_characters(converter);
    else if (strcmp(mode, "aliases") == 0) list_aliases(ucnv_getName(converter, &status));
    else convert_lines(converter, strcmp(mode, "decode") == 0);
    return 0;
}

#include "core/problem/encoding.h"

#include <stdbool.h>
#include <string.h>

#define BYTE_ORDER_MARK "\xef\xbb\xbf"
#define DOS_END_OF_FILE '\x1a'

/* Text that is mostly ASCII shows its width and byte order by where its zero bytes are. */
static const char *guess_wide_encoding(const char *bytes, size_t length) {
    size_t zeros[4] = {0};
    for (size_t i = 0; i < length; i++)
        zeros[i % 4] += bytes[i] == 0;
    if (length % 4 == 0 && zeros[3] == length / 4 && zeros[2] > length / 8)
        return "UTF-32LE";
    if (length % 4 == 0 && zeros[0] == length / 4 && zeros[1] > length / 8)
        return "UTF-32BE";
    return zeros[1] + zeros[3] >= zeros[0] + zeros[2] ? "UTF-16LE" : "UTF-16BE";
}

static char *convert(const char *bytes, size_t length, const char *encoding) {
    gsize read = 0, written = 0;
    g_autofree char *text =
        g_convert(bytes, (gssize)length, "UTF-8", encoding, &read, &written, NULL);
    bool is_whole = text && read == length && g_utf8_validate_len(text, written, NULL);
    return is_whole ? g_steal_pointer(&text) : NULL;
}

static char *to_utf8(const char *bytes, size_t length) {
    if (memchr(bytes, 0, length))
        return convert(bytes, length, guess_wide_encoding(bytes, length));
    if (g_utf8_validate_len(bytes, length, NULL))
        return g_strndup(bytes, length);
    size_t mark = length >= 3 && memcmp(bytes, BYTE_ORDER_MARK, 3) == 0 ? 3 : 0;
    char *text = convert(bytes + mark, length - mark, "WINDOWS-1252");
    return text ? text : convert(bytes + mark, length - mark, "ISO-8859-1");
}

char *bt_text_decode(const char *bytes, size_t length) {
    char *text = to_utf8(bytes, length);
    if (!text)
        return NULL;
    const char *from = text;
    while (g_str_has_prefix(from, BYTE_ORDER_MARK))
        from += 3;
    char *to = text;
    for (; *from && !(*from == DOS_END_OF_FILE && !from[1]); from++)
        if (*from != '\r')
            *to++ = *from;
        else if (from[1] != '\n')
            *to++ = '\n';
    *to = 0;
    return text;
}

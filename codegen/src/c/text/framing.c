/* ---- Reports on the wire: the checksum and the two framings ---- */

/* The CRC-32 of zlib, bit by bit: a table would take 1 KiB to speed up something rare. */
XX_SHARED uint32_t xx_checksum(const uint8_t *bytes, size_t len);
XX_SHARED uint32_t xx_checksum(const uint8_t *bytes, size_t len)
{
    uint32_t crc = UINT32_MAX;
    for (size_t at = 0U; at < len; at++) {
        crc ^= bytes[at];
        for (size_t bit = 0U; bit < 8U; bit++) {
            crc = ((crc & 1U) != 0U) ? ((crc >> 1U) ^ 0xEDB88320U) : (crc >> 1U);
        }
    }
    return ~crc;
}

/* COBS, between two zeros: each run of up to 254 other bytes follows a code that gives its length. */
XX_SHARED size_t xx_frame(const uint8_t *bytes, size_t len, uint8_t *buffer, size_t size);
XX_SHARED size_t xx_frame(const uint8_t *bytes, size_t len, uint8_t *buffer, size_t size)
{
    size_t code_at = 1U;
    size_t end = 2U;
    for (size_t at = 0U; at < len; at++) {
        if (end >= size) {
            return 0U;
        }
        if (bytes[at] != 0U) {
            buffer[end] = bytes[at];
            end++;
        }
        if ((bytes[at] == 0U) || ((end - code_at) == 255U)) {
            buffer[code_at] = (uint8_t)(end - code_at);
            code_at = end;
            end++;
        }
    }
    if (end >= size) {
        return 0U;
    }
    buffer[0] = 0U;
    buffer[code_at] = (uint8_t)(end - code_at);
    buffer[end] = 0U;
    return end + 1U;
}

/* Lower-case hexadecimal, between "seqmon[" and "]". */
XX_SHARED size_t xx_spell(const uint8_t *bytes, size_t len, char *buffer, size_t size);
XX_SHARED size_t xx_spell(const uint8_t *bytes, size_t len, char *buffer, size_t size)
{
    static const char opening[] XX_FLASH = "seqmon[";
    static const char digits[] XX_FLASH = "0123456789abcdef";
    volatile char *const text = buffer; /* So that no loop becomes a call of memcpy. */
    size_t end = sizeof(opening) - 1U;
    if (size < (end + (2U * len) + 2U)) {
        return 0U;
    }
    for (size_t at = 0U; at < end; at++) {
        text[at] = XX_READ(opening[at]);
    }
    for (size_t at = 0U; at < len; at++) {
        text[end] = XX_READ(digits[bytes[at] >> 4U]);
        text[end + 1U] = XX_READ(digits[bytes[at] & 0xFU]);
        end += 2U;
    }
    text[end] = ']';
    text[end + 1U] = '\0';
    return end + 1U;
}


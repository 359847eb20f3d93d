/* ---- Reports on the wire: the payload ---- */

/* The longest payload, with its checksum. */
#define XX_PAYLOAD_BYTES @payload_bytes@U

/* Each of these writes at `start`, and returns where the next field goes. */

/* Seven bits to a byte, lowest first, with the top bit set in all bytes but the last. */
static size_t xx_put_varint(uint8_t *bytes, size_t start, @varint@ value)
{
    size_t at = start;
    @varint@ rest = value;
    while (rest > 0x7FU) {
        bytes[at] = (uint8_t)(rest | 0x80U);
        at++;
        rest >>= 7U;
    }
    bytes[at] = (uint8_t)rest;
    return at + 1U;
}

/* `len` bytes, low first. */
static size_t xx_put_fixed(uint8_t *bytes, size_t start, uint32_t value, size_t len)
{
    uint32_t rest = value;
    for (size_t at = 0U; at < len; at++) {
        bytes[start + at] = (uint8_t)rest;
        rest >>= 8U;
    }
    return start + len;
}

/* Writes the payload and its checksum, and returns their length. */
XX_SHARED size_t xx_payload(const xx_report *r, uint32_t fingerprint, uint8_t *bytes);
XX_SHARED size_t xx_payload(const xx_report *r, uint32_t fingerprint, uint8_t *bytes)
{
    bytes[0] = 1U; /* The version. */
    size_t at = xx_put_fixed(bytes, 1U, fingerprint, 4U);
    bytes[at] = r->instance;
    at = xx_put_varint(bytes, at + 1U, r->count);
@if keyed | quiet_times
@if keyed
    if (r->has_key || (r->fault == XX_TOO_EARLY)) {
@else
    if (r->fault == XX_TOO_EARLY) {
@end
        /* Version 1 cannot say this. */
        bytes[0] = 2U;
        bytes[at] = r->fault;
        bytes[at + 1U] = r->clock;
        at = xx_put_varint(bytes, at + 2U, r->action);
@if keyed
        at = xx_put_varint(bytes, at, r->has_key ? 1U : 0U);
        if (r->has_key) {
            at = xx_put_varint(bytes, at, r->key);
        }
@else
        at = xx_put_varint(bytes, at, 0U); /* No key. */
@end
    } else {
        /* 0 for an unexpected action, and one more than the deadline's number for a miss. */
        bytes[at] = (uint8_t)(r->fault + r->clock);
        at = xx_put_varint(bytes, at + 1U, r->action);
    }
@else
    /* 0 for an unexpected action, and one more than the deadline's number for a miss. */
    bytes[at] = (uint8_t)(r->fault + r->clock);
    at = xx_put_varint(bytes, at + 1U, r->action);
@end
    at = xx_put_varint(bytes, at, sizeof(r->monitor.cells));
    for (size_t cell = 0U; cell < XX_CELLS; cell++) {
        at = xx_put_fixed(bytes, at, r->monitor.cells[cell], sizeof(r->monitor.cells[0]));
    }
    at = xx_put_varint(bytes, at, r->history_len);
    for (size_t older = 0U; older < r->history_len; older++) {
        at = xx_put_varint(bytes, at, r->history[older]);
    }
    return xx_put_fixed(bytes, at, xx_checksum(bytes, at), 4U);
}


#include "base/packet.h"

#include "base/bytes.h"
#include "base/crc32c.h"

#include <assert.h>
#include <string.h>

enum { CRC_SIZE = 4 };

void pack_number(struct buffer *packet, size_t size, uint64_t number)
{
    uint8_t bytes[8];
    assert(size <= sizeof bytes);
    put64(bytes, number);
    buffer_add(packet, bytes + sizeof bytes - size, size);
}

void pack_name(struct buffer *packet, size_t size, const char *name)
{
    size_t length = strnlen(name, size);
    buffer_add(packet, name, length);
    for (; length < size; length++)
        pack_number(packet, 1, 0);
}

void unpack_bytes(struct unpacker *from, void *to, size_t size)
{
    if (size > from->left || from->next == NULL) {
        from->overran = true;
        from->left = 0;
        memset(to, 0, size);
        return;
    }
    memcpy(to, from->next, size);
    from->next += size;
    from->left -= size;
}

uint64_t unpack_number(struct unpacker *from, size_t size)
{
    uint8_t bytes[8] = {0};
    assert(size <= sizeof bytes);
    unpack_bytes(from, bytes + sizeof bytes - size, size);
    return get64(bytes);
}

void unpack_name(struct unpacker *from, size_t size, char *name)
{
    unpack_bytes(from, name, size);
    name[size] = '\0';
}

const char *unpack_text(struct unpacker *from)
{
    const char *text = (const char *)from->next;
    size_t size = from->left > 0 ? strnlen(text, from->left) + 1 : 1;
    from->overran = from->overran || size > from->left;
    if (from->overran) {
        from->left = 0;
        return "";
    }
    from->next += size;
    from->left -= size;
    return text;
}

void packet_begin(struct buffer *packet, const struct format *format)
{
    packet_begin_with(packet, format, 0);
}

void packet_begin_with(struct buffer *packet, const struct format *format, uint32_t features)
{
    uint8_t stamp[FORMAT_STAMP_SIZE];
    format_put_stamp(stamp, format, features);
    buffer_add(packet, stamp, sizeof stamp);
}

void packet_seal(struct buffer *packet)
{
    pack_number(packet, CRC_SIZE, crc32c(0, packet->bytes, packet->length));
}

bool packet_is_whole(const struct buffer *packet)
{
    if (packet->length < FORMAT_STAMP_SIZE + CRC_SIZE)
        return false;
    size_t covered = packet->length - CRC_SIZE;
    return get32((const uint8_t *)packet->bytes + covered) == crc32c(0, packet->bytes, covered);
}

bool packet_open(const struct buffer *packet, const struct format *format, const char *label,
                 struct unpacker *fields, struct error *err)
{
    const uint8_t *bytes = (const uint8_t *)buffer_text(packet);
    if (!format_check_stamp(bytes, packet->length, format, label, err))
        return false;
    if (!packet_is_whole(packet))
        return fail(err, MSG_FILE_DAMAGED, "%s is damaged or cut short: its checksum is wrong",
                    label);
    *fields = (struct unpacker){.next = bytes + FORMAT_STAMP_SIZE,
                                .left = packet->length - FORMAT_STAMP_SIZE - CRC_SIZE};
    return true;
}

/* The names of all messages. The table itself is messages.def. */
#ifndef BASE_MESSAGES_H
#define BASE_MESSAGES_H

enum message_id {
#define MESSAGE(name, label, remedy) MSG_##name,
#include "base/messages.def"

#undef MESSAGE
    MESSAGE_COUNT
};

enum severity { SEVERITY_NOTE, SEVERITY_WARNING, SEVERITY_ERROR };

/* The id that users see, such as IMU0212E. */
const char *message_label(enum message_id id);
enum severity message_severity(enum message_id id);
/* The hint of a message that is issued without one of its own; empty if it needs none. */
const char *message_remedy(enum message_id id);

#endif

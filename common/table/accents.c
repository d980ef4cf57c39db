#include "table/accents.h"

#include "base/bytes.h"

#include <stddef.h>
#include <uchar.h>

/* Unicode's canonical pairs for the Latin, Greek and Cyrillic letters of single-byte code pages. */
static const struct {
    uint32_t accent;
    const char16_t *letters;
    const char16_t *composed;
} PAIRS[] = {
    {0x300, u"AEIOUaeiouЕИеи", u"ÀÈÌÒÙàèìòùЀЍѐѝ"},
    {0x301, u"AEIOUYaeiouyCcLlNnRrSsZzΑΕΗΙΟΥΩϊαεηιϋουωГКгк",
     u"ÁÉÍÓÚÝáéíóúýĆćĹĺŃńŔŕŚśŹźΆΈΉΊΌΎΏΐάέήίΰόύώЃЌѓќ"},
    {0x302, u"AEIOUaeiouCcGgHhJjSsWwYy", u"ÂÊÎÔÛâêîôûĈĉĜĝĤĥĴĵŜŝŴŵŶŷ"},
    {0x303, u"ANOanoIiUu", u"ÃÑÕãñõĨĩŨũ"},
    {0x304, u"AaEeIiOoUu", u"ĀāĒēĪīŌōŪū"},
    {0x306, u"AaEeGgIiOoUuУИиу", u"ĂăĔĕĞğĬĭŎŏŬŭЎЙйў"},
    {0x307, u"CcEeGgIZz", u"ĊċĖėĠġİŻż"},
    {0x308, u"AEIOUaeiouyYΙΥιυЕІеі", u"ÄËÏÖÜäëïöüÿŸΪΫϊϋЁЇёї"},
    {0x30A, u"AaUu", u"ÅåŮů"},
    {0x30B, u"OoUu", u"ŐőŰű"},
    {0x30C, u"CcDdEeLlNnRrSsTtZz", u"ČčĎďĚěĽľŇňŘřŠšŤťŽž"},
    {0x326, u"SsTt", u"ȘșȚț"},
    {0x327, u"CcGgKkLlNnRrSsTt", u"ÇçĢģĶķĻļŅņŖŗŞşŢţ"},
    {0x328, u"AaEeIiUu", u"ĄąĘęĮįŲų"},
};

uint32_t accent_compose(uint32_t letter, uint32_t accent)
{
    for (size_t pair = 0; pair < COUNT_OF(PAIRS); pair++)
        for (size_t i = 0; PAIRS[pair].accent == accent && PAIRS[pair].letters[i] != 0; i++)
            if (PAIRS[pair].letters[i] == letter)
                return PAIRS[pair].composed[i];
    return 0;
}

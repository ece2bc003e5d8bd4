#include "data/labels.h"

#include "data/number.h"

#include <string.h>
#include <strings.h>

/* Among more labels than this, some look alike by chance. */
enum { MOST_COMPARED = 1000 };

static const char COLUMN_WORDS[] = "secret secrets input inputs key password pin user class label high "
                                   "output outputs observable observables "
                                   "observation observed obs out result reply response outcome status low "
                                   "time timing latency duration cycles "
                                   "count value ";

void seep_label_add_part(seep_buffer *label, size_t index, const char *part)
{
    if (index > 0)
        seep_buffer_add(label, ",", 1);
    const size_t plain = strcspn(part, ",\"");
    if (part[plain] == '\0') {
        seep_buffer_add(label, part, plain);
        return;
    }
    seep_buffer_add(label, "\"", 1);
    for (; *part != '\0'; part++)
        seep_buffer_add(label, *part == '"' ? "\"\"" : part, *part == '"' ? 2 : 1);
    seep_buffer_add(label, "\"", 1);
}

static bool is_among(const char *text, size_t length, const char *words)
{
    for (; *words != '\0'; words = strchr(words, ' ') + 1)
        if (strcspn(words, " ") == length && strncasecmp(words, text, length) == 0)
            return true;
    return false;
}

bool seep_label_is_among(const char *text, const char *words)
{
    return is_among(text, strlen(text), words);
}

bool seep_label_names_column(const char *text)
{
    const size_t length = strcspn(text, " _([/\\");
    return is_among(text, length, COLUMN_WORDS) && !strpbrk(text, "0123456789");
}

bool seep_label_names_total(const char *text)
{
    return seep_label_is_among(text, "total totals sum mean average ");
}

seep_status seep_labels_note_total(seep_sheet *sheet, const seep_labels *secrets)
{
    const char *last = secrets->texts.items[secrets->texts.count - 1];
    if (!seep_label_names_total(last))
        return SEEP_OK;
    return seep_sheet_note(sheet, "'%s' was read as a secret; if its line sums up the others, remove it",
                           last);
}

bool seep_label_is_number(const char *text)
{
    seep_number number;
    return seep_number_read(text, &number);
}

static bool is_combining(uint32_t character)
{
    return character >= 0x300 && character < 0x370;
}

static bool has_combining(const char *text)
{
    for (size_t length = 0; *text != '\0'; text += length)
        if (is_combining(seep_character_at(text, &length)))
            return true;
    return false;
}

/* What is left of a label without the differences that make twins. Every accented Latin letter becomes '?'.
 */
static void add_skeleton(seep_buffer *skeleton, const char *text)
{
    seep_number number;
    /* Leading zeros are those of a code or a string of bits, and so are digits past a double's. */
    if (seep_number_read(text, &number) && !(text[0] == '0' && text[1] >= '0') && strlen(text) < 16) {
        seep_buffer_print(skeleton, "\n%a", number.value);
        return;
    }
    for (size_t length = 0; *text != '\0'; text += length) {
        const uint32_t character = seep_plain_character(seep_character_at(text, &length));
        const bool full_stop = character == '.' && text[length] == '\0';
        if (text[0] == '\033' && text[1] == '[' && strchr(text, 'm')) /* a terminal's colour code */
            length = strcspn(text, "m") + 1;
        else if (is_combining(character) && skeleton->size > 0)
            skeleton->data[skeleton->size - 1] = '?';
        else if (character >= 0xC0 && character < 0x250)
            seep_buffer_add(skeleton, "?", 1);
        else if (character < 0x80 && !seep_is_blank(character) && !full_stop)
            seep_buffer_print(
                skeleton, "%c",
                (int)(character >= 'A' && character <= 'Z' ? character - 'A' + 'a' : character));
        else if (character >= 0x80 && !seep_is_blank(character))
            seep_buffer_add(skeleton, text, length);
    }
}

static seep_status find_twins(seep_sheet *sheet, const seep_labels *labels, const char *what,
                              seep_labels *skeletons, seep_buffer *skeleton)
{
    const char *first_with[MOST_COMPARED] = {0};
    for (size_t i = 0; i < labels->texts.count; i++) {
        const char *label = labels->texts.items[i];
        uint32_t id = 0;
        seep_buffer_clear(skeleton);
        add_skeleton(skeleton, label);
        SEEP_TRY(skeleton->status);
        const char *text = seep_buffer_text(skeleton);
        SEEP_TRY(seep_labels_add(sheet->context, skeletons, text, skeleton->size, &id));
        if (!first_with[id])
            first_with[id] = label;
        else if (!strchr(text, '?') || has_combining(label) != has_combining(first_with[id]))
            return seep_sheet_note(
                sheet, "'%.80s' and '%.80s' count as different %s; if they are one, spell them alike",
                first_with[id], label, what);
    }
    return SEEP_OK;
}

seep_status seep_labels_note_twins(seep_sheet *sheet, const seep_labels *labels, const char *what)
{
    if (labels->texts.count > MOST_COMPARED)
        return SEEP_OK;
    seep_labels skeletons = {0};
    seep_buffer skeleton = {.context = sheet->context};
    const seep_status status = find_twins(sheet, labels, what, &skeletons, &skeleton);
    seep_labels_free(sheet->context, &skeletons);
    seep_buffer_free(&skeleton);
    return status;
}

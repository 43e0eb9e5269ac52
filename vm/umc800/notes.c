/* The blocks' marks on the timeline. */
#include "vm/common/phrase.h"
#include "vm/common/text.h"
#include "vm/umc800/controller.h"

enum { LONGEST_NAME = 64, LONGEST_NOTE = 160 };

static void report(const umc_block *self, const vm_task *task, detent_event_kind kind,
                   uint32_t code, const char *words, uint32_t number) {
    const vm_text name = vm_text_of(self->machine->image->names + self->setup->name);
    const vm_text pattern = vm_text_of(words);
    const uint32_t mark = text_find(pattern, '#');
    phrase text = PHRASE(LONGEST_NOTE);
    phrase_add(&text, text_slice(name, 0, LONGEST_NAME));
    phrase_add_words(&text, ": ");
    phrase_add(&text, text_slice(pattern, 0, mark));
    if (mark < pattern.length) {
        phrase_add_integer(&text, (int32_t)number);
        phrase_add_words(&text, words + mark + 1);
    }
    vm_report(self->machine, task, kind, (int32_t)code, phrase_text(&text));
}

void umc_note(const umc_block *self, detent_event_kind kind, const char *words, uint32_t number) {
    report(self, self->machine->task, kind, kind == DETENT_EVENT_FAULT ? number : 0, words, number);
}

/* An alarm's number is its block's. Its end belongs to no task, as an acknowledgement does. */
void umc_note_alarm(const umc_block *self, bool on, const char *words) {
    report(self, on ? self->machine->task : NULL, on ? DETENT_EVENT_ALARM : DETENT_EVENT_STATE,
           self->setup->number, words, 0);
}

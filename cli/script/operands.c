/* Parses the operands that name files and instruments. */
#include "cli/script/operands.h"

#include "support/literals.h"
#include "support/names.h"

#include <string.h>

bool take_file(script *self, detent_source *file) {
    const char *name = NULL;
    return take_name(&self->words, "a file", &name) && script_file(self, name, file);
}

test_rig *find_rig(script *self, const char *name) {
    test_rig *const rig = bench_find(&self->bench, name);
    if (rig == NULL) {
        suggestion hint = {.wanted = name};
        for (uint32_t i = 0; i < self->bench.rigs.count; i++) {
            suggestion_offer(&hint, self->bench.rigs.items[i]->name);
        }
        words_fail(&self->words, "no instrument has been loaded as '%s'%s", name,
                   suggestion_text(self->memory, &hint));
    }
    return rig;
}

rig_port *take_named_port(script *self) {
    const char *const word = peek_word(&self->words);
    const char *const dot = strchr(word, '.');
    if (!take_as(&self->words, "a NAME.PORT", dot != NULL && dot != word)) {
        return NULL;
    }
    const test_rig *const rig =
        find_rig(self, arena_copy(self->memory, word, (size_t)(dot - word)));
    uint32_t port = 0;
    return rig != NULL && find_port(&self->words, rig->unit.image, dot + 1, &port)
               ? &rig->ports[port]
               : NULL;
}

const char *take_addressee(script *self) {
    size_t length = 0;
    while (is_name_character(self->words.at[length]) || self->words.at[length] == '-') {
        length++;
    }
    if (length == 0 || self->words.at[length] != ':') {
        return "";
    }
    const char *const name = arena_copy(self->memory, self->words.at, length);
    self->words.at = skip_blanks(self->words.at + length + 1);
    return name;
}

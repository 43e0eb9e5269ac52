/* Unknown words: reports each once, guesses what it is from its uses, and ends by listing the
 * declarations that would make it so. */
#include "assembler/state_logic/parser.h"

#include <string.h>

enum { NOTE_WIDTH = 80 };

/* Words that the manual's examples use without saying what they stand for. */
static const struct {
    const char *spellings;
    const char *meaning; /* "" for a filler */
} customary[] = {
    {"after", "if"},
    {"let", "make"},
    {"send", "write"},
    {"close", "energize"},
    {"pressed|pushed|closed|active", "on"},
    {"below|less_than", "less"},
    {"exceeds|greater_than", "greater"},
    {"otherwise|pass|elapsed|that", ""},
};

bool eclips_is_unknown(const parser *self, const token *it) {
    return key_of(it) == KEY_NONE && eclips_named_by(self, it) == NULL;
}

static void report(project *self, const token *it) {
    if (it->word->unknown) {
        return;
    }
    it->word->unknown = true;
    suggestion hint = {.wanted = it->text};
    for (uint32_t i = 0; i < self->words.count && shows_next_error(self->log); i++) {
        const word *const known = self->words.items[i];
        if (!known->unknown && (known->symbol != NULL || known->key > KEY_FILLER)) {
            suggestion_offer(&hint, known->symbol != NULL ? known->symbol->name : known->spelling);
        }
    }
    report_error(self->log, it->where, "'%s' is not a keyword or a declared name%s%s", it->text,
                 strlen(it->text) > LONGEST_NAME ? ", and is too long for one" : "",
                 suggestion_text(self->memory, &hint));
}

void eclips_guess_synonyms(project *self) {
    FOR_EACH (const token, it, self->tokens) {
        word *const spelt = it->word;
        if (spelt == NULL || spelt->key != KEY_NONE || spelt->symbol != NULL ||
            spelt->names_state || is_equals_sign(it + 1)) {
            continue;
        }
        for (size_t i = 0; i < COUNT_OF(customary); i++) {
            if (eclips_is_spelt(it->text, customary[i].spellings)) {
                report(self, it);
                spelt->implies = customary[i].meaning;
                spelt->key =
                    *spelt->implies != '\0' ? eclips_word(self, spelt->implies)->key : KEY_FILLER;
            }
        }
    }
}

symbol *eclips_imply(parser *self, const token *it, uint32_t kind) {
    report(self->project, it);
    self->doubtful = true;
    symbol *const name = eclips_add_symbol(self->project, it->text, kind, it->where);
    name->implied = true;
    if (kind == NAME_LOOP) {
        eclips_complete_loop(self->project, name);
    }
    it->word->symbol = name;
    return name;
}

void eclips_settle(symbol *name, uint32_t kind) {
    if (name != NULL && name->implied && !name->certain && name->kind < NAME_PORT) {
        name->kind = kind;
        name->certain = true;
    }
}

void eclips_skip_strays(parser *self) {
    for (const token *it = eclips_peek(self);
         eclips_is_unknown(self, it) && !it->word->names_state &&
         !is_equals_sign(eclips_peek_beyond(self));
         it = eclips_peek(self)) {
        report(self->project, it);
        it->word->implies = "";
        eclips_take(self);
    }
}

/* ---- The list ---- */

typedef struct listing {
    project *project;
    location where;
    const char *head;
    buffer line;
} listing;

static void end_line(listing *list) {
    if (list->line.count > 0) {
        report_note(list->project->log, list->where, "%s: %s", list->head, list->line.items);
    }
    list->line.count = 0;
}

static void add_item(listing *list, const char *item) {
    if (list->line.count + strlen(item) > NOTE_WIDTH) {
        end_line(list);
    }
    buffer_format(list->project->memory, &list->line, "%s%s", list->line.count > 0 ? ", " : "",
                  item);
}

/* A number that the program tests and never sets most likely comes from outside. */
static uint32_t final_kind(const symbol *name) {
    const bool unset = !name->assigned && !name->reach_assigned;
    const bool may_be_real =
        name->kind == SLG_FLOAT || (name->kind == SLG_INTEGER && !name->certain);
    return unset && may_be_real ? SLG_ANALOG_INPUT : name->kind;
}

/* The loop's name, cut to leave room for an ending, and numbered if that name is taken. */
static const char *make_up_name(project *self, symbol *loop, const char *ending) {
    const char *tail = ending;
    for (uint32_t number = 2;; number++) {
        const int stem = LONGEST_NAME - (int)strlen(tail);
        word *const made =
            eclips_word(self, arena_format(self->memory, "%.*s%s", stem, loop->name, tail));
        if (made->symbol == NULL || number > SLG_MOST_LOOPS + 1) {
            made->symbol = loop;
            return made->spelling;
        }
        tail = arena_format(self->memory, "%s%u", ending, number);
    }
}

static void list_loop(listing *list, symbol *loop) {
    const char *const process = make_up_name(list->project, loop, "_PV");
    const char *const control = make_up_name(list->project, loop, "_CV");
    report_note(list->project->log, list->where, "Float: %s, %s", process, control);
    report_note(list->project->log, list->where, "PID Loop: %s, process_var=%s, control_var=%s",
                loop->name, process, control);
}

static void list_names(listing *list, uint32_t kind) {
    list->head = eclips_kind_names[kind];
    FOR_EACH (symbol_pointer, name, list->project->symbols) {
        if ((*name)->implied && kind == NAME_LOOP && (*name)->kind == kind) {
            list_loop(list, *name);
        } else if ((*name)->implied && final_kind(*name) == kind) {
            add_item(list, (*name)->name);
        }
    }
    end_line(list);
}

static void list_words(listing *list, bool fillers) {
    list->head = fillers ? "Filler" : "Synonym";
    FOR_EACH (word_pointer, each, list->project->words) {
        const word *const it = *each;
        if (it->implies != NULL && it->symbol == NULL && (*it->implies == '\0') == fillers) {
            add_item(list, arena_format(list->project->memory, "%s%s%s", it->spelling,
                                        fillers ? "" : "=", it->implies));
        }
    }
    end_line(list);
}

void eclips_suggest_declarations(project *self) {
    bool any = false;
    FOR_EACH (word_pointer, each, self->words) {
        any |= (*each)->unknown;
    }
    if (!any) {
        return;
    }
    listing list = {.project = self, .where = {.file = self->tokens.items[0].where.file}};
    report_note(self->log, list.where,
                "! The uses of the unknown words imply these lines, before the first Task:");
    for (uint32_t kind = 0; kind < NAME_TASK; kind++) {
        list_names(&list, kind);
    }
    list_words(&list, true);
    list_words(&list, false);
}

/* Variables: their names and scopes, their sizes, and where they lie. One that is only ever a
 * single value is a register, and any other a table. */
#include "assembler/icon/program.h"
#include "support/literals.h"

#include <string.h>

enum { LONGEST_NAME = 16, MOST_HEADLINES = 6 };

static uint32_t number_of(program *self, const char *tag) {
    if (names_find(&self->variable_names, tag) == NAME_UNKNOWN) {
        VECTOR_PUSH(self->memory, self->variables, (variable){.tag = tag, .size = 1});
        names_set(self->memory, &self->variable_names, tag, self->variables.count);
    }
    return names_find(&self->variable_names, tag);
}

static void grow(variable *self, uint32_t size) {
    self->is_array = true;
    self->size = size > self->size ? size : self->size;
}

void icon_begin_variables(program *self) {
    grow(icon_variable(self, (reference){number_of(self, "!System"), 0}), SYSTEM_SIZE);
}

static const char *read_subscript(program *self, const char **at, uint32_t *element) {
    const char *const bracket = skip_blanks(*at);
    if (*bracket != '[') {
        return NULL;
    }
    *at = skip_blanks(bracket + 1);
    const size_t length = name_length(*at);
    const char *const end = skip_blanks(*at + length);
    int64_t number = 0;
    if (*end != ']' || !parse_integer(arena_copy(self->memory, *at, length), &number) ||
        number >= ICON_MOST_ELEMENTS) {
        return arena_format(self->memory,
                            "a subscript is a number from 0 to %d in brackets, not '%.*s'",
                            ICON_MOST_ELEMENTS - 1, (int)strcspn(*at, "]"), *at);
    }
    *element = (uint32_t)number;
    *at = end + 1;
    return NULL;
}

const char *icon_read_reference(program *self, const char **at, reference *place) {
    const char *const start = *at;
    const char *const letters = start + (*start == '#' || *start == '!' ? 1 : 0);
    const size_t length = name_length(letters);
    const char *const name = arena_copy(self->memory, start, (size_t)(letters - start) + length);
    *place = (reference){0};
    if (!is_letter(*letters)) {
        return arena_format(self->memory, "a variable's name must start with a letter, unlike '%s'",
                            name);
    }
    *at = letters + length;
    if (length > LONGEST_NAME) {
        return arena_format(self->memory, "the name '%s' is longer than %d characters", name,
                            LONGEST_NAME);
    }
    if (names_equal(name, "Null")) {
        return NULL;
    }
    const char *const problem = read_subscript(self, at, &place->element);
    place->variable = number_of(
        self, *start == '!'   ? name
              : *start == '#' ? arena_format(self->memory, "Loop%u.%s", self->loop + 1, name)
                              : arena_format(self->memory, "%s.%s", self->module, name));
    if (place->element > 0) {
        grow(icon_variable(self, *place), place->element + 1);
    }
    return problem;
}

void icon_size_array(program *self, const statement *owner, const char *key, uint64_t count) {
    const setting *const given = icon_setting(owner, key);
    const uint64_t size = given->place.element + count;
    if (given->place.variable != 0 && size > ICON_MOST_ELEMENTS) {
        icon_refuse(self, owner,
                    "%s: %llu elements from '%s' pass the end of the longest array, which has %d",
                    key, (unsigned long long)count, given->text, ICON_MOST_ELEMENTS);
    } else if (given->place.variable != 0) {
        grow(icon_variable(self, given->place), (uint32_t)size);
    }
}

bool icon_admit_headline(program *self) {
    return self->headlines++ < MOST_HEADLINES;
}

void icon_house_variables(program *self) {
    FOR_EACH (variable, each, self->variables) {
        each->home = each->is_array ? icon_add_table(self, each->size, NULL)
                                    : ir_add_register(self->ir, IR_VISIBLE, (vm_cell){0});
        ir_add_tag(self->ir,
                   (ir_tag){.name = each->tag,
                            .home = each->is_array ? TAG_STORE : TAG_REGISTER,
                            .type = DETENT_FLOAT,
                            .target = each->home,
                            .elements = each->is_array ? each->size : 0,
                            .flags = TAG_ZERO_IMPLIED | (each->headline ? TAG_HEADLINE : 0)});
    }
    ir_add_record(self->ir, ICON_SYSTEM, &(icon_system_record){self->variables.items[0].home});
}

uint32_t icon_load(program *self, reference place, uint32_t spare) {
    const variable *const source = icon_variable(self, place);
    if (!source->is_array) {
        return source->home;
    }
    ir_emit(self->ir, OP_FLOAD, spare, ir_integer(self->ir, (int32_t)place.element), source->home);
    return spare;
}

void icon_store(program *self, reference place, uint32_t value) {
    const variable *const target = icon_variable(self, place);
    if (target->is_array) {
        ir_emit(self->ir, OP_FSTORE, value, ir_integer(self->ir, (int32_t)place.element),
                target->home);
    } else {
        ir_emit(self->ir, OP_FMOVE, target->home, value, 0);
    }
}

uint32_t icon_keeper(program *self, uint32_t index) {
    while (self->keepers.count <= index) {
        VECTOR_PUSH(self->memory, self->keepers,
                    ir_add_register(self->ir, IR_VISIBLE, (vm_cell){0}));
    }
    return self->keepers.items[index];
}

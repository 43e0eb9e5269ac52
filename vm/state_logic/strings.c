/* Strings: assignment, comparison and String_Manipulation. */
#include "vm/state_logic/cpu.h"

#define FUNCTION "String_manipulation"

SLG_SERVICE(assign_text) {
    slg_write_text(machine, arguments[0], TEXT(1));
    return VM_NEXT;
}

/* Gives 1 if they are the same. */
SLG_SERVICE(compare_texts) {
    INTEGER(2) = text_equals(TEXT(0), TEXT(1));
    return VM_NEXT;
}

/* ---- String_Manipulation. Each operation gives what is wrong, or NULL. ---- */

typedef struct manipulation {
    vm *machine;
    uint32_t string;
    uint32_t reference;
    uint32_t start; /* from 0 */
    uint32_t width;
    vm_text part; /* as much of that as the string has */
    int32_t wanted;
} manipulation;

/* A string that is too short to reach the part is made up with blanks. */
static void overwrite(const manipulation *job, uint32_t at, vm_text part) {
    const vm_text old = slg_read_text(job->machine, job->string);
    phrase text = PHRASE(SLG_STRING_WIDTH);
    phrase_add(&text, text_slice(old, 0, at));
    phrase_repeat(&text, ' ', at - text.length);
    phrase_add(&text, part);
    phrase_add(&text, text_slice(old, text.length, old.length));
    slg_write_text(job->machine, job->string, phrase_text(&text));
}

static const char *extract(const manipulation *job) {
    slg_write_text(job->machine, job->reference, job->part);
    return NULL;
}

static const char *store(const manipulation *job) {
    const vm_text text = slg_read_text(job->machine, job->reference);
    overwrite(job, job->start, text_slice(text, 0, job->width));
    return NULL;
}

static const char *extract_integer(const manipulation *job) {
    int32_t value = 0;
    if (!slg_parse_integer(job->part, &value)) {
        return "not ASCII integer value";
    }
    if (value < -INT16_MAX || value > INT16_MAX) {
        return "integer too big";
    }
    slg_write(job->machine, job->reference, (vm_cell){.integer = value});
    return NULL;
}

static const char *extract_float(const manipulation *job) {
    vm_cell value = {0};
    if (!slg_parse_float(job->part, &value.real)) {
        return "not ASCII float value";
    }
    slg_write(job->machine, job->reference, value);
    return NULL;
}

/* It fills the part, with blanks before it. */
static const char *store_number(const manipulation *job) {
    phrase digits = PHRASE(SLG_LONGEST_NUMBER);
    slg_format(job->machine, job->reference, &digits);
    if (digits.length > job->width) {
        return slg_is_real(job->machine, job->reference) ? "not enough digits for float"
                                                         : "not enough digits for integer";
    }
    phrase field = PHRASE(SLG_STRING_WIDTH);
    phrase_repeat(&field, ' ', job->width - digits.length);
    phrase_add(&field, phrase_text(&digits));
    overwrite(job, job->start, phrase_text(&field));
    return NULL;
}

static const char *concatenate(const manipulation *job) {
    const uint32_t length = slg_read_text(job->machine, job->string).length;
    const vm_text text = slg_read_text(job->machine, job->reference);
    const bool fits = length + text.length <= SLG_STRING_WIDTH;
    overwrite(job, length, text);
    return fits ? NULL : "concatenated string too long";
}

static const char *measure(const manipulation *job) {
    const uint32_t length = slg_read_text(job->machine, job->string).length;
    slg_write(job->machine, job->reference, (vm_cell){.bits = length});
    return NULL;
}

static const char *match(const manipulation *job) {
    if (job->wanted == SLG_ABSENT) {
        return "search_character parameter";
    }
    const uint32_t found = text_find(job->part, (uint8_t)job->wanted);
    const uint32_t place = found < job->part.length ? job->start + found + 1 : 0;
    slg_write(job->machine, job->reference, (vm_cell){.bits = place});
    return NULL;
}

typedef enum extent { WHOLE_STRING, ANY_PART, PART_THAT_IS_THERE } extent;

static const struct operation {
    char letter;
    slg_kind reference;
    extent needs;
    const char *(*perform)(const manipulation *job);
} operations[] = {
    {'E', SLG_STRING, PART_THAT_IS_THERE, extract},
    {'s', SLG_STRING, ANY_PART, store},
    {'I', SLG_INTEGER, PART_THAT_IS_THERE, extract_integer},
    {'i', SLG_INTEGER, ANY_PART, store_number},
    {'F', SLG_FLOAT, PART_THAT_IS_THERE, extract_float},
    {'f', SLG_FLOAT, ANY_PART, store_number},
    {'C', SLG_STRING, WHOLE_STRING, concatenate},
    {'L', SLG_INTEGER, WHOLE_STRING, measure},
    {'M', SLG_INTEGER, ANY_PART, match},
};

static const char *find_part(manipulation *job, extent needs, int32_t first, int32_t last) {
    const vm_text whole = slg_read_text(job->machine, job->string);
    if (first < 1 || first > (needs == ANY_PART ? SLG_STRING_WIDTH : (int32_t)whole.length)) {
        return "starting_character parameter";
    }
    if (last < first || last > SLG_STRING_WIDTH) {
        return "ending_character parameter";
    }
    job->start = (uint32_t)first - 1;
    job->width = (uint32_t)last - job->start;
    job->part = text_slice(whole, job->start, job->width);
    return NULL;
}

/* An analog point serves as the Integer or Float that it is like. */
static slg_kind kind_like(const vm *machine, uint32_t variable) {
    const slg_kind kind = variable_at(machine, variable)->kind;
    const bool analog = kind == SLG_ANALOG_INPUT || kind == SLG_ANALOG_OUTPUT;
    return !analog ? kind : slg_is_real(machine, variable) ? SLG_FLOAT : SLG_INTEGER;
}

SLG_SERVICE(manipulate_string) {
    const struct operation *operation = operations;
    while (operation < operations + VM_COUNT(operations) && operation->letter != INTEGER(3)) {
        operation++;
    }
    if (operation == operations + VM_COUNT(operations)) {
        return slg_fail(machine, FUNCTION, "operation not a valid character");
    }
    if (kind_like(machine, arguments[4]) != operation->reference) {
        return slg_fail_critically(machine, FUNCTION,
                                   "the reference variable's type does not suit the operation");
    }
    manipulation job = {machine, arguments[0], arguments[4], .wanted = INTEGER(5)};
    const char *problem = operation->needs == WHOLE_STRING
                              ? NULL
                              : find_part(&job, operation->needs, INTEGER(1), INTEGER(2));
    problem = problem == NULL ? operation->perform(&job) : problem;
    return problem == NULL ? VM_NEXT : slg_fail(machine, FUNCTION, problem);
}

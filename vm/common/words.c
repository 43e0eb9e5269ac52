/* Splits an action at blanks. */
#include "vm/common/words.h"

#include "vm/names.h"

static bool is_blank(char character) {
    return character == ' ' || character == '\t';
}

/* Skips to the next word and returns its length. */
static size_t next_word(const char **at) {
    size_t length = 0;
    while (is_blank(**at)) {
        ++*at;
    }
    while ((*at)[length] != '\0' && !is_blank((*at)[length])) {
        length++;
    }
    return length;
}

bool words_take(const char **at, const char *word) {
    const char *start = *at;
    const size_t length = next_word(&start);
    if (vm_compare_names(word, start, length) != 0) {
        return false;
    }
    *at = start + length;
    return true;
}

bool words_take_number(const char **at, uint32_t *number) {
    const char *start = *at;
    const size_t length = next_word(&start);
    uint32_t sum = 0;
    for (size_t i = 0; i < length; i++) {
        if (start[i] < '0' || start[i] > '9') {
            return false;
        }
        sum = sum * 10 + (uint32_t)(start[i] - '0');
    }
    if (length == 0 || length > 9) {
        return false;
    }
    *number = sum;
    *at = start + length;
    return true;
}

bool words_ended(const char *at) {
    return next_word(&at) == 0;
}

bool words_are(const char *at, const char *first, const char *second) {
    return words_take(&at, first) && (second == NULL || words_take(&at, second)) && words_ended(at);
}

bool words_name(const char *at, const char *name) {
    size_t length = next_word(&at);
    for (size_t i = length; at[i] != '\0'; i++) {
        length = is_blank(at[i]) ? length : i + 1;
    }
    return vm_compare_names(name, at, length) == 0;
}

uint32_t words_name_task(const detent_image *image, const char *at) {
    for (uint32_t task = 0; task < image->counts[SECTION_TASKS]; task++) {
        if (words_name(at, image->names + image->tasks[task].name)) {
            return task;
        }
    }
    return VM_NONE;
}

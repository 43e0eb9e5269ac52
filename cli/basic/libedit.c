/* Line editing and history, by libedit. It gets its keys from here, so the instrument runs on. */
#include "cli/basic/terminal.h"

#include <histedit.h>
#include <locale.h>
#include <string.h>
#include <wchar.h>

enum { REMEMBERED_LINES = 1000 };

typedef struct line_editor {
    EditLine *lines;
    History *history;
    typing outcome;
} line_editor;

static const char *no_prompt(EditLine *lines) {
    (void)lines;
    return "";
}

/* The instrument moves the cursor with Ctrl-S and Ctrl-D. */
static wchar_t translate(terminal *self, wchar_t key) {
    const LineInfoW *const line = el_wline(self->editor->lines);
    if (key == CONTROL('D') && line->lastchar == line->buffer) {
        self->editor->outcome = TYPING_ENDED;
        return L'\r';
    }
    return key == CONTROL('S') ? CONTROL('B') : key == CONTROL('D') ? CONTROL('F') : key;
}

/* Whatever else ends the typing ends it as Return does, and leaves its reason in `outcome`. */
static int read_character(EditLine *lines, wchar_t *character) {
    terminal *self = NULL;
    mbstate_t partial = {0};
    el_get(lines, EL_CLIENTDATA, &self);
    for (int key = 0; self->editor->outcome == TYPING_GOES_ON &&
                      (self->editor->outcome = typing_next_key(self, &key)) == TYPING_GOES_ON;) {
        const char byte = (char)key;
        const size_t used = mbrtowc(character, &byte, 1, &partial);
        if (used == 1) {
            *character = translate(self, *character);
            return 1;
        }
        if (used != (size_t)-2) {
            partial = (mbstate_t){0};
        }
    }
    *character = L'\r';
    return 1;
}

void editor_open(terminal *self) {
    if (self->keys.echo == NULL) {
        return;
    }
    if (setlocale(LC_CTYPE, "C.UTF-8") == NULL) {
        setlocale(LC_CTYPE, "");
    }
    line_editor *const editor = self->editor = ARENA_NEW(self->memory, line_editor, 1);
    EditLine *const lines = editor->lines = el_init("detent", stdin, self->keys.echo, stderr);
    editor->history = history_init();
    if (lines == NULL || editor->history == NULL) {
        editor_close(self);
        return;
    }
    HistEvent event;
    history(editor->history, &event, H_SETSIZE, REMEMBERED_LINES);
    history(editor->history, &event, H_SETUNIQUE, 1);
    el_set(lines, EL_EDITOR, "emacs");
    el_set(lines, EL_HIST, history, editor->history);
    el_set(lines, EL_PROMPT, no_prompt);
    el_set(lines, EL_CLIENTDATA, self);
    el_set(lines, EL_GETCFN, read_character);
    el_set(lines, EL_BIND, "\033[3~", "ed-delete-next-char", NULL);
    /* Both of its sets of modes stay raw, or keys that come between two lines would be cooked. */
    for (const char *const *set = (const char *const[]){"-d", "-x", NULL}; *set != NULL; set++) {
        el_set(lines, EL_SETTY, *set, "-icanon", "-echo", "-isig", "-iexten", "-ixon", "-icrnl",
               "-inlcr", NULL);
    }
    keyboard_make_raw(&self->keys);
}

void editor_close(terminal *self) {
    if (self->editor != NULL && self->editor->lines != NULL) {
        el_end(self->editor->lines);
    }
    if (self->editor != NULL && self->editor->history != NULL) {
        history_end(self->editor->history);
    }
    self->editor = NULL;
}

typing editor_read(terminal *self) {
    line_editor *const editor = self->editor;
    typed_line *const draft = &self->draft;
    int count = 0;
    editor->outcome = TYPING_GOES_ON;
    el_resize(editor->lines);
    if (draft->length > 0) {
        el_push(editor->lines, draft->text);
    }
    const char *const line = el_gets(editor->lines, &count);
    keyboard_make_raw(&self->keys);
    if (line == NULL) {
        return editor->outcome != TYPING_GOES_ON ? editor->outcome : TYPING_ENDED;
    }
    const size_t length = strcspn(line, "\r\n");
    draft->overflowed = length > LONGEST_TYPED_LINE;
    draft->length = draft->overflowed ? LONGEST_TYPED_LINE : (uint32_t)length;
    snprintf(draft->text, sizeof draft->text, "%.*s", (int)draft->length, line);
    if (editor->outcome == TYPING_GOES_ON && length > 0) {
        HistEvent event;
        history(editor->history, &event, H_ENTER, draft->text);
    }
    return editor->outcome == TYPING_GOES_ON ? TYPING_DONE : editor->outcome;
}

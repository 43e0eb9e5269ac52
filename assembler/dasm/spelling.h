/* The words of the assembly language, which its reader and its writer share. Lists end in NULL. */
#ifndef ASSEMBLER_DASM_SPELLING_H
#define ASSEMBLER_DASM_SPELLING_H

#include "vm/image.h"

extern const char *const dasm_mnemonics[];   /* by opcode */
extern const char *const dasm_types[];       /* by detent_type */
extern const char *const dasm_table_types[]; /* by store_type, for tables only */
extern const char *const dasm_homes[];       /* by tag_home */
extern const char *const dasm_roles[];       /* by detent_role, less 1 */
extern const char *const dasm_tag_flags[];   /* by the bits of tag_flag */

/* Whether the character can be part of a word. */
bool dasm_is_word_character(char character);

/* Whether the word can name something, rather than being a number or a keyword. */
bool dasm_is_name(const char *word);

#endif

/* Keeps what drivers take from a bindings file, and checks what they claim. */
#include "io_bridge/host/site.h"

#include "support/files.h"

#include <string.h>

const char *site_keep(const plant_site *site, const json_value *string, const char *fallback) {
    return string != NULL ? arena_copy(site->lasting, string->text, strlen(string->text))
                          : fallback;
}

const char *site_path(const plant_site *site, const json_value *string) {
    return path_beside(site->lasting, site->options->bindings->name, site_keep(site, string, ""));
}

void site_claim(const plant_site *site, location place, attachment *part, const char *what) {
    FOR_EACH (const attachment_pointer, other, *site->attached) {
        if ((*other)->sole_use != NULL && strcmp((*other)->sole_use, what) == 0) {
            report_error(site->log, place, "%s is already used by %s", what, (*other)->name);
        }
    }
    part->sole_use = what;
}

void site_attach(const plant_site *site, attachment *part, const attachment_kind *kind,
                 const char *name) {
    part->kind = kind;
    part->name = arena_copy(site->lasting, name, strlen(name));
    VECTOR_PUSH(site->lasting, *site->attached, part);
}

bool site_find_tag(const plant_site *site, const char *name, location place, bool point,
                   detent_tag *tag, detent_tag_info *info) {
    arena *const memory = site->log->memory;
    const detent_status status = detent_find_tag(site->image, name, tag);
    *info = (detent_tag_info){.size = sizeof *info};
    if (status == DETENT_OK && detent_describe_tag(site->image, *tag, info) == DETENT_OK) {
        return true;
    }
    if (status == DETENT_BAD_INDEX) {
        report_error(site->log, place, "the index of tag '%s' is missing, unwanted or too big",
                     name);
        return false;
    }
    suggestion hint = {.wanted = arena_copy(memory, name, strcspn(name, "["))};
    for (uint32_t id = 0; id < detent_tag_count(site->image); id++) {
        if (detent_describe_tag(site->image, (detent_tag){id, 0}, info) == DETENT_OK &&
            (!point || info->role != DETENT_VARIABLE)) {
            suggestion_offer(&hint, info->name);
        }
    }
    report_error(site->log, place, "unknown tag '%s'%s", name, suggestion_text(memory, &hint));
    return false;
}

double site_scale(const plant_site *site, const json_value *entry, double scale) {
    if (scale > -1 / LARGEST && scale < 1 / LARGEST) {
        report_error(site->log, settings_place(entry, "scale"), "'scale' must not be 0");
        return 1;
    }
    return scale;
}

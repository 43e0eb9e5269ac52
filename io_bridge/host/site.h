/* What a driver has to hand while the bindings are read. */
#ifndef IO_BRIDGE_HOST_SITE_H
#define IO_BRIDGE_HOST_SITE_H

#include "detent/plant.h"
#include "io_bridge/host/attachment.h"
#include "io_bridge/host/settings.h"

typedef struct plant_site {
    diagnostics *log; /* its arena is freed once the plant is open */
    arena *lasting;   /* freed when the plant is closed */
    const detent_plant_options *options;
    const detent_image *image;
    detent_time now;
    attachment_list *attached;
} plant_site;

/* A copy that lasts as long as the plant, or `fallback` if `string` is NULL. */
const char *site_keep(const plant_site *site, const json_value *string, const char *fallback);

/* The same for a path, which is taken from the bindings file's folder. */
const char *site_path(const plant_site *site, const json_value *string);

/* Notes that a part has sole use of something, or reports that another has. */
void site_claim(const plant_site *site, location place, attachment *part, const char *what);

/* Hands a real device, port or server to the plant. */
void site_attach(const plant_site *site, attachment *part, const attachment_kind *kind,
                 const char *name);

/* Finds a tag, or reports why not. With `point`, only points are suggested. */
bool site_find_tag(const plant_site *site, const char *name, location place, bool point,
                   detent_tag *tag, detent_tag_info *info);

/* An entry's scale; or 1, with an error, if that is 0. */
double site_scale(const plant_site *site, const json_value *entry, double scale);

#endif

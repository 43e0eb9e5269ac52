/* What a zirconia oxygen probe says about a furnace's atmosphere, by the formulas of Marathon's
 * Oxymit manual (F200060). A process factor of about 150 suits endothermic gas. */
#ifndef VM_COMMON_PROBE_H
#define VM_COMMON_PROBE_H

/* Percent carbon. */
float probe_carbon(float millivolts, float fahrenheit, float process_factor);

/* Degrees Fahrenheit. */
float probe_dew_point(float millivolts, float fahrenheit, float process_factor);

#endif

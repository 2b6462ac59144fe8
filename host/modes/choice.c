/* Which mode a study recommends. */
#include "modes/study.h"

/* An error ties with the least if it is within the larger of one percentage point, about the path
 * trace's noise, and a tenth of the least. */
static const double TIE_ABSOLUTE = 0.01, TIE_RELATIVE = 0.1;
/* A mode must be faster by this share to count as faster, however small the times' noise. */
static const double CLEARLY_FASTER = 0.1;

/* The most accurate mode that beats `rival` by more than the times' noise; else `rival`. */
static MixedMode best_faster_than(const Study *study, MixedMode rival)
{
    const ModeResult *modes = study->modes;
    MixedMode best = rival;
    for (int mode = 0; mode < MODE_COUNT; mode++) {
        const Estimate lead = estimate_ratio(modes[rival].frame, modes[mode].frame);
        if (lead.value > 1 + fmax(CLEARLY_FASTER, lead.noise) &&
            (best == rival || modes[mode].error < modes[best].error))
            best = (MixedMode)mode;
    }
    return best;
}

MixedMode study_choice(const Study *study)
{
    MixedMode choice = MODE_BAKED_INDIRECT;
    for (int mode = 1; mode < MODE_COUNT; mode++)
        if (study->modes[mode].error < study->modes[choice].error)
            choice = (MixedMode)mode;
    const double least = study->modes[choice].error;
    for (;;) {
        const MixedMode faster = best_faster_than(study, choice);
        if (faster == choice ||
            !(study->modes[faster].error <= least + fmax(TIE_ABSOLUTE, TIE_RELATIVE * least)))
            return choice;
        choice = faster;
    }
}

MixedMode study_faster_choice(const Study *study)
{
    return best_faster_than(study, study_choice(study));
}

/* A bake's key changes exactly when the tables of the scene file's fields say so. */
#include "bake/bake.h"
#include "formats/field_changes.h"
#include "scene/field_rows.h"

typedef struct {
    char text[HASH_TEXT_SIZE];
} KeyText;

/* A merge without parts fails before it needs a device, but has named the bake by then. */
static KeyText key_of(const Scene *scene)
{
    Error err;
    Bake bake;
    BakeOutcome outcome;
    const BakeOptions options = {.folder = scratch_path("bakes"), .merge = true};
    require(!bake_obtain(NULL, scene, &options, &bake, &outcome, &err));
    require_ok(outcome.path[0], err);
    KeyText key;
    snprintf(key.text, sizeof key.text, "%.32s", path_file_name(outcome.path));
    return key;
}

typedef enum { STAYS, MAY_CHANGE, CHANGES } Verdict;

static Verdict verdict_of(const Change *change, const Field *field, const Field *parent)
{
    bool bears = false;
    for (int i = 0; i < 2; i++) {
        const Loaded *side = i ? change->after : change->before;
        const void *outer = record_of(side, change->part, NULL);
        bears |= (!parent || field_bears_on_bake(parent, &side->scene, outer)) &&
                 field_bears_on_bake(field, &side->scene, record_of(side, change->part, parent));
    }
    return !bears ? STAYS : field->bakes_by_effect ? MAY_CHANGE : CHANGES;
}

/* One key can change the defaults of others, so the strongest verdict counts. */
static Verdict verdict_of_change(const Change *change)
{
    const void *before = record_of(change->before, change->part, NULL);
    const void *after = record_of(change->after, change->part, NULL);
    Verdict verdict = verdict_of(change, change->field, change->parent);
    FOR_FIELDS (field, PARTS[change->part].section)
        if (field != change->parent &&
            !same_value(field, change->before, before, change->after, after) &&
            verdict_of(change, field, NULL) > verdict)
            verdict = verdict_of(change, field, NULL);
    return verdict;
}

static void check_key(const Change *change)
{
    const Scene *before = &change->before->scene, *after = &change->after->scene;
    const bool has_changed = strcmp(key_of(before).text, key_of(after).text) != 0;
    /* The two Shadowmask modes share a bake. */
    const Verdict verdict =
        after->lighting.mode == MODE_DISTANCE_SHADOWMASK ? STAYS : verdict_of_change(change);
    if (verdict == (has_changed ? STAYS : CHANGES))
        check_fail(__FILE__, __LINE__, "%s %s the key, against its row, after: %s", change->text,
                   has_changed ? "changes" : "keeps", change->context->overrides);
    if (has_changed)
        mark_seen(change);
}

static bool can_bear(const Field *field) { return field->bakes != NEVER; }

#define GI "lighting.realtime_gi=true "
#define KEYED_SKY "lighting.keys=[{'time':0,'ambient':1,'sky_intensity':2}] "
#define KEYED_EMISSION "materials.m.keys=[{'time':0,'emission':1}] "
/* Two suns leave two channels for a chain of four lamps, which the greedy order wastes. */
#define LAMP(x, intensity) ",{'position':[" #x ",1,0],'range':1,'intensity':" #intensity "}"
#define CHAIN "lights=[{},{}" LAMP(0, 2) LAMP(1.5, 1) LAMP(3, 1) LAMP(4.5, 2) "]"

static void a_field_changes_the_key_exactly_when_its_row_says_so(void **state)
{
    (void)state;
    static const Context CONTEXTS[] = {
        {~0u, ""},
        {~0u, GI},
        {ONLY(OF_LIGHTING), "lighting.sky=a.pfm lights.0.type=point"},
        {ONLY(OF_LIGHTING), "lighting.sky.type=procedural"},
        {ONLY(OF_LIGHTING), KEYED_SKY},
        {ONLY(OF_LIGHTING), GI KEYED_SKY},
        {ONLY(OF_LIGHTING), GI KEYED_SKY "lighting.sky=a.pfm"},
        {ONLY(OF_BAKE), CHAIN},
        {ONLY(OF_BAKE), "bake.ambient_occlusion=true"},
        {ONLY(OF_MATERIAL), ALL_MAPS},
        {ONLY(OF_MATERIAL), ALL_MAPS " lighting.brdf=lambert"},
        {ONLY(OF_MATERIAL), ALL_MAPS " lighting.brdf=lambert materials.m.transmission=1"},
        {ONLY(OF_MATERIAL), "materials.m.specular=0.5"},
        {ONLY(OF_MATERIAL), KEYED_EMISSION},
        {ONLY(OF_MATERIAL), GI KEYED_EMISSION},
        {ONLY(OF_OBJECT), "objects.0.static=false"},
        {ONLY(OF_OBJECT), "objects.0.mesh=clip.gltf"},
        {ONLY(OF_OBJECT), "objects.0.lightmap.color=a.png"},
        {ONLY(OF_OBJECT), GI "objects.0.lightmap.color=a.png"},
        {ONLY(OF_LIGHT), "lights.0.mode=realtime"},
        {ONLY(OF_LIGHT), "lights.0.mode=realtime lights.0.type=spot"},
        {ONLY(OF_LIGHT), "lights.0.mode=baked lights.0.type=point"},
        {ONLY(OF_LIGHT), "lights.0.type=spot"},
        {ONLY(OF_LIGHT), "lights.0.cookie=a.png lights.0.temperature=3000"},
        {ONLY(OF_LIGHT), "lights.0.cookie=a.png lights.0.temperature=3000 lights.0.mode=realtime"},
        {ONLY(OF_LIGHT), "lights.0.type=point lights.0.ies=a.pfm"},
        {ONLY(OF_LIGHT), "lights.0.type=area"},
        {ONLY(OF_LIGHT), "lights.0.type=area lights.0.shape=disc"},
    };
    for (size_t i = 0; i < COUNT_OF(CONTEXTS); i++)
        change_every_field(&CONTEXTS[i], check_key);
    for (Part part = 0; part < PART_COUNT; part++)
        require_seen(PARTS[part].section, can_bear);
}

static void require_key(const char *path, const char *key)
{
    Scene scene = load(path);
    assert_string_equal(key_of(&scene).text, key);
    scene_free(&scene);
}

/* These are the names that version 1 gave. tests/formats/test_version1.c has scenes with images. */
static void scenes_keep_the_keys_of_version_1(void **state)
{
    (void)state;
    static const char *const CASES[][2] = {
        {"dedfd93d7ea01d990608da9850e6ba83", "{}"},
        {"ea6a32c0c9143da901be78d2de70a937", "{'objects': [{'mesh': 'box'}], 'lights': [{}]}"},
        {"fbeacf33a195ad93cb5775da748332be",
         "{'lighting': {'mode': 'subtractive', 'brdf': 'lambert', 'ambient': 0.5},"
         " 'bake': {'directional': true, 'probe_spacing': 2, 'probe_lit_below': 2},"
         " 'objects': [{'mesh': 'box'}, {'mesh': 'plane', 'scale': 4, 'lightmap_scale': 2}],"
         " 'lights': [{'position': [0, 2, 0], 'falloff': 'gltf'}, {'type': 'area', 'size': 2}]}"},
        {"fdc6699795765c0f2d3d0ecb7022690a",
         "{'lighting': {'realtime_gi': true, 'keys': [{'time': 0, 'ambient': 1}]},"
         " 'materials': {'m': {'emission': 2, 'alpha': 0.5, 'double_sided': true}},"
         " 'objects': [{'mesh': 'box', 'material': 'm'}, {'mesh': 'box', 'static': false}]}"},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++)
        require_key(scratch_write_json("pinned.json", "%s", CASES[i][1]), CASES[i][0]);
}

static void bare_models_reach_the_bakes_of_version_1(void **state)
{
    (void)state;
    Error err;
    Scene scene;
    LoadOptions options = {0};
    require_ok(overrides_add(&options.overrides, "lighting.sky=null", "--set", "", &err) &&
                   scene_load("tests/formats/version1/pair.obj", &options, &scene, &err),
               err);
    assert_string_equal(key_of(&scene).text, "b824ab1c699050db9144170278bb49ec");
    overrides_free(&options.overrides);
    scene_free(&scene);
    /* An enclosure and a model with a strong emitter need no such help. */
    require_key(
        scratch_write(
            "hall.obj",
            "v -9 0 -3\nv 9 0 -3\nv 9 0 3\nv -9 0 3\nv -9 5 -3\nv 9 5 -3\nv 9 5 3\nv -9 5 3\n"
            "f 4 3 2 1\nf 1 2 6 5\nf 2 3 7 6\nf 3 4 8 7\nf 4 1 5 8\n"),
        "59125fbcc9e67453c1489754a51d2b7e");
    scratch_write("lamp.mtl", "newmtl m\nKe 5 5 5\n");
    require_key(scratch_write("lamp.obj",
                              "mtllib lamp.mtl\nusemtl m\nv 0 0 0\nv 1 0 0\nv 0 0 -1\nf 1 2 3\n"),
                "2b1fc0b8f6116507dfe5fff5b1216e5a");
}

typedef struct {
    float old, gain, tint;
    uint32_t padding;
} Later;

static Hash later_hash(const Section *section, Later record, bool for_bake)
{
    Hash hash = {1, 2};
    const Scene scene = {0};
    section_hash_additions(&(FieldHasher){&scene, .for_bake = for_bake}, section, &record, &hash);
    return hash;
}

static void a_later_field_enters_a_hash_only_away_from_its_default(void **state)
{
    (void)state;
    static const Field LATER[] = {
        {"old", IN(Later, old), FRACTION, V1(ALWAYS)},
        {"gain", IN(Later, gain), FRACTION, DEFAULT(0.1), BAKES(ALWAYS)},
        {"tint", IN(Later, tint), FRACTION, BAKES(NEVER)},
        {"padding", IN(Later, padding), WHOLE(0, 9), BAKES(ALWAYS)},
    };
    const Field reordered[] = {LATER[3], LATER[1]};
    const Section section = {"later", ROWS(LATER)}, other = {"later", ROWS(reordered)};
    const Hash untouched = {1, 2};
    require(hash_equal(later_hash(&section, (Later){.old = 1, .gain = 0.1f}, false), untouched));
    require(!hash_equal(later_hash(&section, (Later){0}, true), untouched));
    const Later tinted = {.gain = 0.1f, .tint = 1}, both = {.gain = 1, .padding = 1};
    require(hash_equal(later_hash(&section, tinted, true), untouched));
    require(!hash_equal(later_hash(&section, tinted, false), untouched));
    require(hash_equal(later_hash(&section, both, true), later_hash(&other, both, true)));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_field_changes_the_key_exactly_when_its_row_says_so),
        cmocka_unit_test(scenes_keep_the_keys_of_version_1),
        cmocka_unit_test(bare_models_reach_the_bakes_of_version_1),
        cmocka_unit_test(a_later_field_enters_a_hash_only_away_from_its_default),
    };
    return cmocka_run_group_tests(tests, write_field_files, NULL);
}

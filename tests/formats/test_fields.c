/* Every row of the scene file's tables is read, and survives a write. */
#include "formats/field_changes.h"
#include "formats/gltf_write/gltf_write.h"
#include "formats/scene_file/write.h"

static bool has_member(const Field *field) { return field->size > 0; }

static void require_kept(const Change *change, const Field *field, const Loaded *read)
{
    if (!same_value(field, change->after, record_of(change->after, change->part, NULL), read,
                    record_of(read, change->part, NULL)))
        check_fail(__FILE__, __LINE__, "after %s, \"%s\" does not read back", change->text,
                   field->name);
}

static void write_and_read_scene_file(const Change *change)
{
    static const FolderKind KIND = {"scene", ".written", "scene.json"};
    const Scene *scene = &change->after->scene;
    JsonWriter json = {0};
    json_begin_object(&json, NULL);
    scene_write_settings(&json, scene);
    json_begin_array(&json, "lights");
    scene_write_light(&json, scene, scene->lights);
    json_end_array(&json);
    json_begin_array(&json, "objects");
    json_begin_object(&json, NULL);
    json_write_text(&json, "mesh", "box");
    scene_write_fields(&json, scene, &OBJECT_SECTION, &change->after->object);
    json_end_object(&json);
    json_end_array(&json);
    json_end_object(&json);

    Error err;
    StagedFolder folder = {0};
    require_ok(staged_folder_open(&KIND, scratch_path("written"), &folder, &err), err);
    const char *path = staged_folder_add(&folder, &err, "scene.json");
    require_ok(path && json_writer_save(&json, path, &err) &&
                   scene_write_images(scene, &folder, false, &err) &&
                   staged_folder_commit(&folder, &err),
               err);
    staged_folder_close(&folder);
    Loaded read = {.scene = load(scratch_path("written/scene.json"))};
    read.object = object_record(&read.scene, read.scene.instances);
    FOR_FIELDS (field, PARTS[change->part].section)
        require_kept(change, field, &read);
    mark_seen(change);
    scene_free(&read.scene);
}

static void every_field_but_a_materials_survives_a_scene_file(void **state)
{
    (void)state;
    static const Context CONTEXTS[] = {
        {~ONLY(OF_MATERIAL), ""},
        {ONLY(OF_LIGHTING) | ONLY(OF_LIGHT),
         "lighting.sky=a.pfm lights.0.type=spot lights.0.temperature=3000"},
        {ONLY(OF_LIGHTING), "lighting.sky.type=procedural"},
        {ONLY(OF_BAKE), "bake.ambient_occlusion=true"},
    };
    for (size_t i = 0; i < COUNT_OF(CONTEXTS); i++)
        change_every_field(&CONTEXTS[i], write_and_read_scene_file);
    for (Part part = 0; part < PART_COUNT; part++)
        if (part != OF_MATERIAL)
            require_seen(PARTS[part].section, has_member);
}

/* docs/export.md says that a material's keys are left out. */
static bool is_exported(const Field *field) { return field->type != TYPE_KEYS; }

static void write_and_read_gltf(const Change *change)
{
    Error err;
    const Scene *scene = &change->after->scene;
    if (!is_exported(change->field))
        return;
    for (size_t i = 0; i < scene->image_count; i++) {
        char name[64];
        const Image *image = &scene->images[i].bytes;
        snprintf(name, sizeof name, GLTF_IMAGE_NAME, i);
        scratch_png(name, image->width, image->height, image->rgba);
    }
    const GltfNode node = {.instance = scene->instances, .lightmap = -1};
    require_ok(gltf_write(scratch_path("written.gltf"), scratch_path("written.bin"),
                          &(GltfContent){scene, &node, 1, .image_folder = ""}, &err),
               err);
    Loaded read = {.scene = load(scratch_path("written.gltf"))};
    require_kept(change, change->parent ? change->parent : change->field, &read);
    mark_seen(change);
    scene_free(&read.scene);
}

static void every_field_of_a_material_survives_a_gltf(void **state)
{
    (void)state;
    change_every_field(&(Context){ONLY(OF_MATERIAL), ALL_MAPS}, write_and_read_gltf);
    require_seen(&MATERIAL_SECTION, is_exported);
}

static void check_rows(const Section *section)
{
    require(section->count <= MAX_SECTION_FIELDS);
    FOR_FIELDS (field, section) {
        const size_t count = field_number_count(field);
        const bool is_sound =
            section_field(section, field->name) == field && count <= 4 &&
            (field->type != TYPE_BOOL || field->size <= sizeof(bool)) &&
            (field->type != TYPE_WHOLE || field->size == 0 || field->size == sizeof(uint32_t)) &&
            (field->type != TYPE_NUMBERS || (count > 0 && field->low < field->high)) &&
            /* Only a member can enter a hash from its row. */
            (field->is_version_1 || field->bakes == NEVER || field->size > 0 || field->section);
        if (!is_sound)
            check_fail(__FILE__, __LINE__, "the %s's row \"%s\" is faulty", section->name,
                       field->name);
        if (field->section)
            check_rows(field->section);
    }
}

static void every_row_suits_its_member(void **state)
{
    (void)state;
    check_rows(&SCENE_SECTION);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_row_suits_its_member),
        cmocka_unit_test(every_field_but_a_materials_survives_a_scene_file),
        cmocka_unit_test(every_field_of_a_material_survives_a_gltf),
    };
    return cmocka_run_group_tests(tests, write_field_files, NULL);
}

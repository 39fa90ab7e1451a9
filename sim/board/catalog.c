/* What the library knows before there is a board. */
#include "sim/board/board.h"

#include <strings.h>

const char *mirasim_version(void)
{
    return MIRASIM_VERSION;
}

const mirasim_model *mirasim_model_at(size_t index)
{
    size_t i = 0;
    while (i < index && MODEL_CATALOG[i] != NULL) {
        i++;
    }
    return MODEL_CATALOG[i];
}

const mirasim_model *mirasim_model_find(const char *name)
{
    for (size_t i = 0; name != NULL && MODEL_CATALOG[i] != NULL; i++) {
        if (strcasecmp(MODEL_CATALOG[i]->description.name, name) == 0) {
            return MODEL_CATALOG[i];
        }
    }
    return NULL;
}

const mirasim_description *mirasim_model_description(const mirasim_model *model)
{
    return &model->description;
}

const mirasim_description *mirasim_model_preset_at(const mirasim_model *model, size_t index)
{
    return index < model->part->preset_count ? &model->part->presets[index].description : NULL;
}

const mirasim_field *mirasim_model_field_at(const mirasim_model *model, size_t index)
{
    return index < model->part->field_count ? &model->part->fields[index].public : NULL;
}

const mirasim_field *mirasim_model_find_field(const mirasim_model *model, const char *name)
{
    for (size_t i = 0; name != NULL && i < model->part->field_count; i++) {
        if (strcasecmp(model->part->fields[i].public.name, name) == 0) {
            return &model->part->fields[i].public;
        }
    }
    return NULL;
}

const mirasim_rule *mirasim_model_rule_at(const mirasim_model *model, size_t index)
{
    if (index < model->part->rule_count) {
        return &model->part->rules[index];
    }
    index -= model->part->rule_count;
    return index < BOARD_RULE_COUNT ? &BOARD_RULES[index] : NULL;
}

const mirasim_description *mirasim_scene_at(size_t index)
{
    return light_scene_builtin_at(index);
}

#include "models/mira016/model.h"
#include "models/mira030/model.h"
#include "models/mira130/model.h"
#include "models/mira220/model.h"
#include "models/naneye/model.h"

const mirasim_model *const MODEL_CATALOG[] = {
    &MIRA016,       &MIRA030,     &MIRA130,    &MIRA220_MONO, &MIRA220_RGB,
    &MIRA220_RGBIR, &NANEYE_MONO, &NANEYE_RGB, NULL,
};

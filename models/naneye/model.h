#ifndef MODELS_NANEYE_MODEL_H
#define MODELS_NANEYE_MODEL_H

#include "sim/board/model.h"

extern const mirasim_model NANEYE_MONO, NANEYE_RGB;

#endif

/* What V4L2 offers a sub-device. */
#include "tools/linux/kernel/internal.h"

static struct v4l2_subdev *registered;

struct v4l2_subdev *subdev_registered(void)
{
    return registered;
}

int v4l2_async_register_subdev(struct v4l2_subdev *sd)
{
    registered = sd;
    return sd->internal_ops != NULL && sd->internal_ops->registered != NULL
               ? sd->internal_ops->registered(sd)
               : 0;
}

void v4l2_async_unregister_subdev(struct v4l2_subdev *sd)
{
    registered = sd == registered ? NULL : registered;
}

void v4l2_subdev_init(struct v4l2_subdev *sd, const struct v4l2_subdev_ops *ops)
{
    sd->ops = ops;
    sd->flags = 0;
    sd->name[0] = '\0';
    sd->entity.name = sd->name;
    sd->is_streaming = false;
}

void v4l2_i2c_subdev_set_name(struct v4l2_subdev *sd, struct i2c_client *client, const char *name,
                              const char *suffix)
{
    snprintf(sd->name, sizeof sd->name, "%s%s %s", name != NULL ? name : client->name,
             suffix != NULL ? suffix : "", dev_name(&client->dev));
}

void v4l2_i2c_subdev_init(struct v4l2_subdev *sd, struct i2c_client *client,
                          const struct v4l2_subdev_ops *ops)
{
    v4l2_subdev_init(sd, ops);
    sd->flags = V4L2_SUBDEV_FL_IS_I2C;
    sd->dev = &client->dev;
    v4l2_set_subdevdata(sd, client);
    i2c_set_clientdata(client, sd);
    v4l2_i2c_subdev_set_name(sd, client, NULL, NULL);
}

int media_entity_pads_init(struct media_entity *entity, u16 count, struct media_pad *pads)
{
    entity->num_pads = count;
    entity->pads = pads;
    for (u16 i = 0; i < count; i++) {
        pads[i].entity = entity;
        pads[i].index = i;
    }
    return 0;
}

u32 subdev_source_pad(const struct v4l2_subdev *sd)
{
    for (u32 pad = 0; pad < sd->entity.num_pads; pad++) {
        if (sd->entity.pads[pad].flags & MEDIA_PAD_FL_SOURCE) {
            return pad;
        }
    }
    return 0;
}

static unsigned int pad_count(const struct v4l2_subdev *sd)
{
    return max(sd->entity.num_pads, 1);
}

struct v4l2_subdev_state *subdev_create_state(struct v4l2_subdev *sd, struct mutex *lock,
                                              const char *owner)
{
    struct v4l2_subdev_state *state =
        kernel_allocate(pad_count(sd), sizeof *state, __GFP_ZERO, owner);
    if (state == NULL) {
        return ERR_PTR(-ENOMEM);
    }
    state->pads = state;
    state->sd = sd;
    state->lock = lock != NULL ? lock : &state->_lock;
    int (*initialise)(struct v4l2_subdev *, struct v4l2_subdev_state *) =
        sd->internal_ops != NULL && sd->internal_ops->init_state != NULL
            ? sd->internal_ops->init_state
            : OPERATION_OF(sd, pad, init_cfg);
    v4l2_subdev_lock_state(state);
    const int result = initialise != NULL ? initialise(sd, state) : 0;
    v4l2_subdev_unlock_state(state);
    if (result < 0) {
        kfree(state);
        return ERR_PTR(result);
    }
    return state;
}

int v4l2_subdev_init_finalize(struct v4l2_subdev *sd)
{
    struct v4l2_subdev_state *state = subdev_create_state(sd, sd->state_lock, __func__);
    sd->active_state = IS_ERR(state) ? NULL : state;
    return PTR_ERR_OR_ZERO(state);
}

void v4l2_subdev_cleanup(struct v4l2_subdev *sd)
{
    kfree(sd->active_state);
    sd->active_state = NULL;
}

struct v4l2_subdev_state *kernel_pad_state(const struct v4l2_subdev_state *state, unsigned int pad,
                                           ...)
{
    if (state == NULL) {
        kernel_report(DRIVER_WARN, "a pad is looked up in a NULL state. There is an active state "
                                   "only after v4l2_subdev_init_finalize().");
        return NULL;
    }
    /* Drivers of before 5.14 make up a state of one pad, which has no sub-device. */
    if (state->sd != NULL && pad >= pad_count(state->sd)) {
        return NULL;
    }
    return state->pads != NULL ? &state->pads[pad] : (struct v4l2_subdev_state *)state;
}

struct v4l2_subdev_state *v4l2_subdev_lock_and_get_active_state(struct v4l2_subdev *sd)
{
    if (sd->active_state != NULL) {
        v4l2_subdev_lock_state(sd->active_state);
    }
    return sd->active_state;
}

struct v4l2_subdev_state *v4l2_subdev_get_locked_active_state(struct v4l2_subdev *sd)
{
    if (sd->active_state != NULL) {
        lockdep_assert_held(sd->active_state->lock);
    }
    return sd->active_state;
}

int v4l2_subdev_s_stream_helper(struct v4l2_subdev *sd, int enable)
{
    const __auto_type operation =
        enable ? OPERATION_OF(sd, pad, enable_streams) : OPERATION_OF(sd, pad, disable_streams);
    if (operation == NULL || sd->active_state == NULL) {
        return kernel_refuse(-EOPNOTSUPP, "the driver has neither s_stream of its own, nor "
                                          "enable_streams, disable_streams and an active state");
    }
    guard(mutex)(sd->active_state->lock);
    const int result = operation(sd, sd->active_state, subdev_source_pad(sd), 1);
    sd->is_streaming = result == 0 ? enable != 0 : sd->is_streaming;
    return result;
}

int v4l2_subdev_get_fmt(struct v4l2_subdev *sd, struct v4l2_subdev_state *state,
                        struct v4l2_subdev_format *format)
{
    const struct v4l2_subdev_state *pad = kernel_pad_state(state, format->pad);
    if (pad != NULL) {
        format->format = pad->try_fmt;
    }
    return pad != NULL ? 0 : -EINVAL;
}

int v4l2_subdev_get_frame_interval(struct v4l2_subdev *sd, struct v4l2_subdev_state *state,
                                   struct v4l2_subdev_frame_interval *interval)
{
    const struct v4l2_subdev_state *pad = kernel_pad_state(state, interval->pad);
    if (pad != NULL) {
        interval->interval = pad->interval;
    }
    return pad != NULL ? 0 : -EINVAL;
}

/* Drivers only store it: nothing here subscribes. */
int v4l2_ctrl_subdev_subscribe_event(struct v4l2_subdev *sd, struct v4l2_fh *file,
                                     struct v4l2_event_subscription *subscription)
{
    return -ENOIOCTLCMD;
}

/* The first exact match, or else the last of the nearest. */
const void *kernel_nearest_size(const void *modes, size_t count, size_t size, size_t width_offset,
                                size_t height_offset, s32 width, s32 height)
{
    const char *best = NULL;
    s64 least = S64_MAX;
    for (size_t i = 0; i < count && least != 0; i++) {
        const char *mode = (const char *)modes + i * size;
        const s64 distance = abs((s64) * (const u32 *)(mode + width_offset) - width) +
                             abs((s64) * (const u32 *)(mode + height_offset) - height);
        best = distance <= least ? mode : best;
        least = min(least, distance);
    }
    return best;
}

static u32 bound_and_align(u32 value, u32 least, u32 most, u32 shift)
{
    const u32 step = 1U << shift;
    return round_down(clamp(value, round_up(least, step), round_down(most, step)) + step / 2, step);
}

void v4l_bound_align_image(u32 *width, u32 least_width, u32 most_width, u32 width_shift,
                           u32 *height, u32 least_height, u32 most_height, u32 height_shift,
                           u32 area_shift)
{
    *height = bound_and_align(*height, least_height, most_height, height_shift);
    const u32 missing_shift = area_shift - min(area_shift, (u32)__ffs(*height | BIT(31)));
    *width = bound_and_align(*width, least_width, most_width, max(width_shift, missing_shift));
}

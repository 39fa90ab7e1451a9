/* Uses the sub-device as a bridge driver and its application would. */
#include "tools/linux/kernel/internal.h"

/* Some drivers ignore the index, and so would list for ever. */
enum { MAX_CODES = 64, MAX_SIZES = 256 };

/* The application's file handle, opened on first use. */
static struct v4l2_subdev_fh file;
static bool streaming;

static int open_file(struct v4l2_subdev *sd)
{
    if (file.state != NULL) {
        return 0;
    }
    struct v4l2_subdev_state *state = subdev_create_state(sd, sd->state_lock, NULL);
    if (IS_ERR(state)) {
        return (int)PTR_ERR(state);
    }
    file.state = state;
    return sd->internal_ops != NULL && sd->internal_ops->open != NULL
               ? sd->internal_ops->open(sd, &file)
               : 0;
}

void receiver_close(struct v4l2_subdev *sd)
{
    if (file.state != NULL && sd->internal_ops != NULL && sd->internal_ops->close != NULL) {
        sd->internal_ops->close(sd, &file);
    }
    kfree(file.state);
    file.state = NULL;
    streaming = false;
}

static struct v4l2_subdev_state *lock_state(struct v4l2_subdev *sd)
{
    struct v4l2_subdev_state *state = sd->active_state != NULL ? sd->active_state : file.state;
    v4l2_subdev_lock_state(state);
    return state;
}

static int unlock_state(struct v4l2_subdev_state *state, int result)
{
    v4l2_subdev_unlock_state(state);
    return result;
}

#define CALL_PAD(sd, name, argument)                                                               \
    (OPERATION_OF(sd, pad, name) == NULL ? kernel_refuse(-ENOTTY, "the driver has no " #name) : ({ \
        struct v4l2_subdev_state *state = lock_state(sd);                                          \
        unlock_state(state, (sd)->ops->pad->name(sd, state, argument));                            \
    }))
#define ACTIVE_ON_SOURCE(sd) .which = V4L2_SUBDEV_FORMAT_ACTIVE, .pad = subdev_source_pad(sd)

static int list_format(struct v4l2_subdev *sd, size_t wanted, mirasim_driver_format *format)
{
    for (u32 i = 0; i < MAX_CODES; i++) {
        struct v4l2_subdev_mbus_code_enum code = {ACTIVE_ON_SOURCE(sd), .index = i};
        if (CALL_PAD(sd, enum_mbus_code, &code) != 0) {
            break;
        }
        for (u32 j = 0; j < MAX_SIZES; j++) {
            struct v4l2_subdev_frame_size_enum size = {ACTIVE_ON_SOURCE(sd), .index = j,
                                                       .code = code.code};
            const bool listed = CALL_PAD(sd, enum_frame_size, &size) == 0;
            if ((listed || j == 0) && wanted-- == 0) {
                *format = (mirasim_driver_format){code.code, NULL, size.max_width, size.max_height};
                return 0;
            }
            if (!listed) {
                break;
            }
        }
    }
    return -ENOENT;
}

static int get_format(struct v4l2_subdev *sd, mirasim_driver_format *format)
{
    struct v4l2_subdev_format active = {ACTIVE_ON_SOURCE(sd)};
    const int result = CALL_PAD(sd, get_fmt, &active);
    *format = (mirasim_driver_format){active.format.code, NULL, active.format.width,
                                      active.format.height};
    return result;
}

static int set_format(struct v4l2_subdev *sd, const mirasim_driver_format *format)
{
    struct v4l2_subdev_format request = {ACTIVE_ON_SOURCE(sd)};
    CALL_PAD(sd, get_fmt, &request);
    request.format.code = format->code != 0 ? format->code : request.format.code;
    request.format.width = format->width != 0 ? format->width : request.format.width;
    request.format.height = format->height != 0 ? format->height : request.format.height;
    void *for_client = OPERATION_OF(sd, pad, set_fmt_for_client);
    if (for_client == NULL || for_client == (void *)v4l2_subdev_get_fmt) {
        /* Without set_fmt, the one format stays. */
        return OPERATION_OF(sd, pad, set_fmt) != NULL ? CALL_PAD(sd, set_fmt, &request) : 0;
    }
    KERNEL_CLIENT_OP(set, v4l2_subdev_format) = for_client;
    struct v4l2_subdev_state *state = lock_state(sd);
    return unlock_state(state, set(sd, &(struct v4l2_subdev_client_info){0}, state, &request));
}

static int set_power(struct v4l2_subdev *sd, bool on)
{
    const int result = OPERATION_OF(sd, core, s_power) != NULL ? sd->ops->core->s_power(sd, on) : 0;
    return result == -ENOIOCTLCMD ? 0 : result;
}

static int set_stream(struct v4l2_subdev *sd, bool on)
{
    if (on == streaming) {
        return kernel_refuse(-EALREADY, on ? "it is already streaming" : "it is not streaming");
    }
    int result = on ? set_power(sd, true) : 0;
    if (result < 0) {
        return result;
    }
    result = OPERATION_OF(sd, video, s_stream) != NULL ? sd->ops->video->s_stream(sd, on)
                                                       : v4l2_subdev_s_stream_helper(sd, on);
    streaming = sd->is_streaming = on && result >= 0;
    if (!streaming) {
        set_power(sd, false);
    }
    return result;
}

static void claim_timing(struct v4l2_subdev *sd, struct claims *claims)
{
    struct v4l2_ctrl *rate = v4l2_ctrl_find(sd->ctrl_handler, V4L2_CID_PIXEL_RATE);
    struct v4l2_ctrl *across = v4l2_ctrl_find(sd->ctrl_handler, V4L2_CID_HBLANK);
    struct v4l2_ctrl *down = v4l2_ctrl_find(sd->ctrl_handler, V4L2_CID_VBLANK);
    if (rate != NULL && across != NULL && down != NULL) {
        claims->has_blanking = true;
        claims->pixel_rate = v4l2_ctrl_g_ctrl_int64(rate);
        claims->horizontal_blanking = control_value(across);
        claims->vertical_blanking = control_value(down);
    }
    struct v4l2_subdev_frame_interval interval = {ACTIVE_ON_SOURCE(sd)};
    if ((OPERATION_OF(sd, video, g_frame_interval) != NULL
             ? sd->ops->video->g_frame_interval(sd, &interval)
             : CALL_PAD(sd, get_frame_interval, &interval)) == 0) {
        claims->interval_numerator = interval.interval.numerator;
        claims->interval_denominator = interval.interval.denominator;
    }
}

static void claim_link(struct v4l2_subdev *sd, struct claims *claims)
{
    struct v4l2_mbus_config config = {0};
    if (OPERATION_OF(sd, pad, get_mbus_config) != NULL) {
        sd->ops->pad->get_mbus_config(sd, subdev_source_pad(sd), &config);
    } else if (OPERATION_OF(sd, video, g_mbus_config) != NULL) {
        sd->ops->video->g_mbus_config(sd, &config);
    }
    if (config.type == V4L2_MBUS_CSI2_DPHY) {
        claims->lanes = config.bus.mipi_csi2.num_data_lanes != 0
                            ? config.bus.mipi_csi2.num_data_lanes
                            : (u32)fls(config.flags & (V4L2_MBUS_CSI2_CHANNEL_0 - 1));
    }
    const struct v4l2_ctrl *menu = v4l2_ctrl_find(sd->ctrl_handler, V4L2_CID_LINK_FREQ);
    claims->link_hz = config.link_freq == 0 && menu != NULL && menu->qmenu_int != NULL
                          ? (u64)menu->qmenu_int[menu->cur.val]
                          : config.link_freq;
}

static int get_claims(struct v4l2_subdev *sd, struct claims *claims)
{
    *claims = (struct claims){0};
    get_format(sd, &claims->format);
    claim_timing(sd, claims);
    claim_link(sd, claims);
    firmware_add_claims(claims);
    return 0;
}

int receiver_serve(struct v4l2_subdev *sd, struct module_call *call)
{
    const int result = open_file(sd);
    if (result < 0) {
        return result;
    }
    switch (call->operation) {
    case OPERATION_START:
    case OPERATION_STOP:
        return set_stream(sd, call->operation == OPERATION_START);
    case OPERATION_LIST_FORMAT:
        return list_format(sd, call->index, &call->format);
    case OPERATION_GET_FORMAT:
        return get_format(sd, &call->format);
    case OPERATION_SET_FORMAT:
        return set_format(sd, &call->format);
    case OPERATION_GET_CLAIMS:
        return get_claims(sd, &call->claims);
    default:
        return sd->ctrl_handler != NULL ? control_serve(sd->ctrl_handler, call) : -ENOENT;
    }
}

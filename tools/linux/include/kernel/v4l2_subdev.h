/* V4L2 sub-devices and media entities. */
#ifndef KERNEL_V4L2_SUBDEV_H
#define KERNEL_V4L2_SUBDEV_H

#include "i2c.h"
#include "v4l2_controls.h"

#include <linux/media.h>
#include <linux/v4l2-mediabus.h>

/* ---- What the host's headers may be too old for ---- */

#ifndef MEDIA_PAD_FL_INTERNAL
#define MEDIA_PAD_FL_INTERNAL (1U << 3)
#endif
#ifndef MEDIA_BUS_FMT_Y16_1X16
#define MEDIA_BUS_FMT_Y16_1X16 0x202e
#endif
#ifndef MEDIA_BUS_FMT_META_8
#define MEDIA_BUS_FMT_META_8 0x8001
#define MEDIA_BUS_FMT_META_10 0x8002
#define MEDIA_BUS_FMT_META_12 0x8003
#define MEDIA_BUS_FMT_META_14 0x8004
#endif

enum {
    MIPI_CSI2_DT_EMBEDDED_8B = 0x12,
    MIPI_CSI2_DT_YUV420_8B = 0x18,
    MIPI_CSI2_DT_YUV422_8B = 0x1E,
    MIPI_CSI2_DT_YUV422_10B = 0x1F,
    MIPI_CSI2_DT_RGB444 = 0x20,
    MIPI_CSI2_DT_RGB555 = 0x21,
    MIPI_CSI2_DT_RGB565 = 0x22,
    MIPI_CSI2_DT_RGB666 = 0x23,
    MIPI_CSI2_DT_RGB888 = 0x24,
    MIPI_CSI2_DT_RAW8 = 0x2A,
    MIPI_CSI2_DT_RAW10 = 0x2B,
    MIPI_CSI2_DT_RAW12 = 0x2C,
    MIPI_CSI2_DT_RAW14 = 0x2D,
    MIPI_CSI2_DT_RAW16 = 0x2E
};
#define MIPI_CSI2_DT_USER_DEFINED(index) (0x30 + (index))

#define QCIF_WIDTH 176
#define QCIF_HEIGHT 144
#define CIF_WIDTH 352
#define CIF_HEIGHT 288
#define QQVGA_WIDTH 160
#define QQVGA_HEIGHT 120
#define QVGA_WIDTH 320
#define QVGA_HEIGHT 240
#define VGA_WIDTH 640
#define VGA_HEIGHT 480
#define SVGA_WIDTH 800
#define SVGA_HEIGHT 600
#define XGA_WIDTH 1024
#define XGA_HEIGHT 768
#define SXGA_WIDTH 1280
#define SXGA_HEIGHT 1024
#define UXGA_WIDTH 1600
#define UXGA_HEIGHT 1200

/* ---- The operations' arguments, with the members of every version ---- */

enum v4l2_subdev_format_whence { V4L2_SUBDEV_FORMAT_TRY, V4L2_SUBDEV_FORMAT_ACTIVE };

struct v4l2_subdev_format {
    u32 which;
    u32 pad;
    struct v4l2_mbus_framefmt format;
    u32 stream;
    u32 reserved[7];
};

struct v4l2_subdev_mbus_code_enum {
    u32 pad, index, code, which, flags, stream;
    u32 reserved[6];
};

struct v4l2_subdev_frame_size_enum {
    u32 index, pad, code, min_width, max_width, min_height, max_height, which, stream;
    u32 reserved[7];
};

struct v4l2_subdev_frame_interval {
    u32 pad;
    struct v4l2_fract interval;
    u32 stream, which;
    u32 reserved[7];
};

struct v4l2_subdev_frame_interval_enum {
    u32 index, pad, code, width, height;
    struct v4l2_fract interval;
    u32 which, stream;
    u32 reserved[7];
};

struct v4l2_subdev_selection {
    u32 which, pad, target, flags;
    struct v4l2_rect r;
    u32 stream;
    u32 reserved[7];
};

enum v4l2_mbus_frame_desc_type {
    V4L2_MBUS_FRAME_DESC_TYPE_UNDEFINED,
    V4L2_MBUS_FRAME_DESC_TYPE_PARALLEL,
    V4L2_MBUS_FRAME_DESC_TYPE_CSI2
};

enum { V4L2_MBUS_FRAME_DESC_FL_LEN_MAX = 1, V4L2_MBUS_FRAME_DESC_FL_BLOB = 2 };

struct v4l2_mbus_frame_desc_entry {
    u32 flags, stream, pixelcode, length;
    struct {
        struct {
            u8 vc, dt;
        } csi2;
    } bus;
};

struct v4l2_mbus_frame_desc {
    enum v4l2_mbus_frame_desc_type type;
    struct v4l2_mbus_frame_desc_entry entry[8];
    unsigned short num_entries;
};

struct v4l2_subdev_client_info {
    u64 client_caps;
};

/* ---- Entities ---- */

struct media_link;

struct media_pad {
    struct media_entity *entity;
    u16 index;
    unsigned long flags;
};

struct media_entity_operations {
    int (*link_setup)(struct media_entity *entity, const struct media_pad *local,
                      const struct media_pad *remote, u32 flags);
    int (*link_validate)(struct media_link *link);
    int (*get_fwnode_pad)(struct media_entity *entity, void *endpoint);
};

struct media_entity {
    const char *name;
    u32 function;
    unsigned long flags;
    u16 num_pads;
    struct media_pad *pads;
    const struct media_entity_operations *ops;
};

int media_entity_pads_init(struct media_entity *entity, u16 count, struct media_pad *pads);
#define media_entity_cleanup(entity) ((void)(entity))
#define media_entity_to_v4l2_subdev(item) container_of(item, struct v4l2_subdev, entity)

/* ---- Sub-devices ---- */

struct v4l2_subdev;
struct v4l2_fh;

/*
 * An array with an element for each pad, of which the first stands for the whole. It thus also
 * serves as the pad configuration that operations took before 5.14.
 */
struct v4l2_subdev_state {
    struct v4l2_mbus_framefmt try_fmt;
    struct v4l2_rect try_crop;
    struct v4l2_rect try_compose;
    struct v4l2_fract interval;
    struct v4l2_subdev_state *pads;
    struct v4l2_subdev *sd;
    struct mutex *lock;
    struct mutex _lock;
};
#define v4l2_subdev_pad_config v4l2_subdev_state

struct v4l2_subdev_fh {
    union {
        struct v4l2_subdev_state *state;
        struct v4l2_subdev_state *pad;
    };
};

struct v4l2_subdev_core_ops {
    int (*log_status)(struct v4l2_subdev *sd);
    int (*init)(struct v4l2_subdev *sd, u32 value);
    int (*reset)(struct v4l2_subdev *sd, u32 value);
    int (*s_power)(struct v4l2_subdev *sd, int on);
    long (*ioctl)(struct v4l2_subdev *sd, unsigned int command, void *argument);
    int (*g_register)(struct v4l2_subdev *sd, struct v4l2_dbg_register *reg);
    int (*s_register)(struct v4l2_subdev *sd, const struct v4l2_dbg_register *reg);
    int (*subscribe_event)(struct v4l2_subdev *sd, struct v4l2_fh *file,
                           struct v4l2_event_subscription *subscription);
    int (*unsubscribe_event)(struct v4l2_subdev *sd, struct v4l2_fh *file,
                             struct v4l2_event_subscription *subscription);
};

#define V4L2_SUBDEV_PRE_STREAMON_FL_MANUAL_LP 1

struct v4l2_subdev_video_ops {
    int (*s_stream)(struct v4l2_subdev *sd, int enable);
    int (*pre_streamon)(struct v4l2_subdev *sd, u32 flags);
    int (*post_streamoff)(struct v4l2_subdev *sd);
    int (*g_input_status)(struct v4l2_subdev *sd, u32 *status);
    int (*g_frame_interval)(struct v4l2_subdev *sd, struct v4l2_subdev_frame_interval *interval);
    int (*s_frame_interval)(struct v4l2_subdev *sd, struct v4l2_subdev_frame_interval *interval);
    int (*g_mbus_config)(struct v4l2_subdev *sd, struct v4l2_mbus_config *config);
};

struct v4l2_subdev_sensor_ops {
    int (*g_skip_top_lines)(struct v4l2_subdev *sd, u32 *lines);
    int (*g_skip_frames)(struct v4l2_subdev *sd, u32 *frames);
};

#define KERNEL_PAD_OP(name, type)                                                                  \
    int (*name)(struct v4l2_subdev *, struct v4l2_subdev_state *, struct type *)
#define KERNEL_CLIENT_OP(name, type)                                                               \
    int (*name)(struct v4l2_subdev *, const struct v4l2_subdev_client_info *,                      \
                struct v4l2_subdev_state *, struct type *)

struct v4l2_subdev_pad_ops {
    int (*init_cfg)(struct v4l2_subdev *sd, struct v4l2_subdev_state *state);
    KERNEL_PAD_OP(enum_mbus_code, v4l2_subdev_mbus_code_enum);
    KERNEL_PAD_OP(enum_frame_size, v4l2_subdev_frame_size_enum);
    KERNEL_PAD_OP(enum_frame_interval, v4l2_subdev_frame_interval_enum);
    KERNEL_PAD_OP(get_fmt, v4l2_subdev_format);
    KERNEL_PAD_OP(set_fmt, v4l2_subdev_format);
    KERNEL_PAD_OP(get_selection, v4l2_subdev_selection);
    KERNEL_PAD_OP(set_selection, v4l2_subdev_selection);
    KERNEL_PAD_OP(get_frame_interval, v4l2_subdev_frame_interval);
    KERNEL_PAD_OP(set_frame_interval, v4l2_subdev_frame_interval);
    /* Untyped, as it may be v4l2_subdev_get_fmt(). */
    void *set_fmt_for_client;
    KERNEL_CLIENT_OP(get_selection_for_client, v4l2_subdev_selection);
    KERNEL_CLIENT_OP(set_selection_for_client, v4l2_subdev_selection);
    int (*get_frame_desc)(struct v4l2_subdev *sd, unsigned int pad,
                          struct v4l2_mbus_frame_desc *description);
    int (*get_mbus_config)(struct v4l2_subdev *sd, unsigned int pad,
                           struct v4l2_mbus_config *config);
    int (*enable_streams)(struct v4l2_subdev *sd, struct v4l2_subdev_state *state, u32 pad,
                          u64 streams);
    int (*disable_streams)(struct v4l2_subdev *sd, struct v4l2_subdev_state *state, u32 pad,
                           u64 streams);
};

struct v4l2_subdev_ops {
    const struct v4l2_subdev_core_ops *core;
    const struct v4l2_subdev_video_ops *video;
    const struct v4l2_subdev_sensor_ops *sensor;
    const struct v4l2_subdev_pad_ops *pad;
};

struct v4l2_subdev_internal_ops {
    int (*init_state)(struct v4l2_subdev *sd, struct v4l2_subdev_state *state);
    int (*registered)(struct v4l2_subdev *sd);
    void (*unregistered)(struct v4l2_subdev *sd);
    int (*open)(struct v4l2_subdev *sd, struct v4l2_subdev_fh *file);
    int (*close)(struct v4l2_subdev *sd, struct v4l2_subdev_fh *file);
    void (*release)(struct v4l2_subdev *sd);
};

enum {
    V4L2_SUBDEV_FL_IS_I2C = 1 << 0,
    V4L2_SUBDEV_FL_HAS_DEVNODE = 1 << 2,
    V4L2_SUBDEV_FL_HAS_EVENTS = 1 << 3
};

#define V4L2_SUBDEV_NAME_SIZE 52

struct v4l2_subdev {
    struct media_entity entity;
    struct module *owner;
    u32 flags;
    const struct v4l2_subdev_ops *ops;
    const struct v4l2_subdev_internal_ops *internal_ops;
    struct v4l2_ctrl_handler *ctrl_handler;
    char name[V4L2_SUBDEV_NAME_SIZE];
    u32 grp_id;
    void *dev_priv;
    struct device *dev;
    struct fwnode_handle *fwnode;
    struct mutex *state_lock;
    struct v4l2_subdev_state *active_state;
    bool is_streaming;
};

void v4l2_subdev_init(struct v4l2_subdev *sd, const struct v4l2_subdev_ops *ops);
void v4l2_i2c_subdev_init(struct v4l2_subdev *sd, struct i2c_client *client,
                          const struct v4l2_subdev_ops *ops);
void v4l2_i2c_subdev_set_name(struct v4l2_subdev *sd, struct i2c_client *client, const char *name,
                              const char *suffix);
int v4l2_subdev_init_finalize(struct v4l2_subdev *sd);
void v4l2_subdev_cleanup(struct v4l2_subdev *sd);
int v4l2_async_register_subdev(struct v4l2_subdev *sd);
void v4l2_async_unregister_subdev(struct v4l2_subdev *sd);
#define v4l2_async_register_subdev_sensor v4l2_async_register_subdev
#define v4l2_async_register_subdev_sensor_common v4l2_async_register_subdev
#define v4l2_device_unregister_subdev v4l2_async_unregister_subdev
#define v4l2_get_subdevdata(sd) ((sd)->dev_priv)
#define v4l2_set_subdevdata(sd, data) ((void)((sd)->dev_priv = (data)))

/* NULL if there is no such pad. A stream may follow the pad, and is taken to be 0. */
struct v4l2_subdev_state *kernel_pad_state(const struct v4l2_subdev_state *state, unsigned int pad,
                                           ...);
#define v4l2_subdev_state_get_format(...) (&kernel_pad_state(__VA_ARGS__)->try_fmt)
#define v4l2_subdev_state_get_crop(...) (&kernel_pad_state(__VA_ARGS__)->try_crop)
#define v4l2_subdev_state_get_compose(...) (&kernel_pad_state(__VA_ARGS__)->try_compose)
#define v4l2_subdev_state_get_interval(...) (&kernel_pad_state(__VA_ARGS__)->interval)
#define v4l2_subdev_get_try_format(sd, ...) v4l2_subdev_state_get_format(__VA_ARGS__)
#define v4l2_subdev_get_try_crop(sd, ...) v4l2_subdev_state_get_crop(__VA_ARGS__)
#define v4l2_subdev_get_try_compose(sd, ...) v4l2_subdev_state_get_compose(__VA_ARGS__)
#define v4l2_subdev_get_pad_format v4l2_subdev_get_try_format
#define v4l2_subdev_get_pad_crop v4l2_subdev_get_try_crop

struct v4l2_subdev_state *v4l2_subdev_lock_and_get_active_state(struct v4l2_subdev *sd);
struct v4l2_subdev_state *v4l2_subdev_get_locked_active_state(struct v4l2_subdev *sd);
#define v4l2_subdev_get_unlocked_active_state(sd) ((sd)->active_state)
#define v4l2_subdev_lock_state(state) mutex_lock((state)->lock)
#define v4l2_subdev_unlock_state(state) mutex_unlock((state)->lock)
#define v4l2_subdev_is_streaming(sd) ((sd)->is_streaming)

/* Ready-made operations. */
int v4l2_subdev_s_stream_helper(struct v4l2_subdev *sd, int enable);
int v4l2_subdev_get_fmt(struct v4l2_subdev *sd, struct v4l2_subdev_state *state,
                        struct v4l2_subdev_format *format);
int v4l2_subdev_get_frame_interval(struct v4l2_subdev *sd, struct v4l2_subdev_state *state,
                                   struct v4l2_subdev_frame_interval *interval);
int v4l2_ctrl_subdev_subscribe_event(struct v4l2_subdev *sd, struct v4l2_fh *file,
                                     struct v4l2_event_subscription *subscription);
#define v4l2_event_subdev_unsubscribe v4l2_ctrl_subdev_subscribe_event
#define v4l2_ctrl_subdev_log_status NULL
#define v4l2_subdev_link_validate NULL

/* ---- Helpers ---- */

#define v4l2_err(sd, ...) ((void)(sd), pr_err(__VA_ARGS__))
#define v4l2_warn(sd, ...) ((void)(sd), pr_warn(__VA_ARGS__))
#define v4l2_info(sd, ...) ((void)(sd), pr_info(__VA_ARGS__))
#define v4l2_dbg(level, debug, sd, ...) ((void)(debug), (void)(sd), pr_debug(__VA_ARGS__))
#define v4l_err v4l2_err
#define v4l_warn v4l2_warn
#define v4l_info v4l2_info
#define v4l_dbg v4l2_dbg

const void *kernel_nearest_size(const void *modes, size_t count, size_t size, size_t width_offset,
                                size_t height_offset, s32 width, s32 height);
#define v4l2_find_nearest_size(modes, count, width_member, height_member, width, height)           \
    ((__typeof__(&(modes)[0]))kernel_nearest_size(                                                 \
        modes, count, sizeof(modes)[0], offsetof(__typeof__((modes)[0]), width_member),            \
        offsetof(__typeof__((modes)[0]), height_member), width, height))
void v4l_bound_align_image(u32 *width, u32 least_width, u32 most_width, u32 width_shift,
                           u32 *height, u32 least_height, u32 most_height, u32 height_shift,
                           u32 area_shift);

#endif

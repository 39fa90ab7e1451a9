/* The V4L2 control framework. */
#ifndef KERNEL_V4L2_CONTROLS_H
#define KERNEL_V4L2_CONTROLS_H

#include "firmware.h"

#include <linux/videodev2.h>

/* The host's headers may be too old for these. */
#ifndef V4L2_CID_HDR_SENSOR_MODE
#define V4L2_CID_HDR_SENSOR_MODE (V4L2_CID_CAMERA_CLASS_BASE + 36)
#endif
#ifndef V4L2_CID_FLASH_DURATION
#define V4L2_CID_FLASH_DURATION (V4L2_CID_FLASH_CLASS_BASE + 13)
#define V4L2_CID_FLASH_STROBE_OE (V4L2_CID_FLASH_CLASS_BASE + 14)
#endif

struct v4l2_ctrl;

struct v4l2_ctrl_ops {
    int (*g_volatile_ctrl)(struct v4l2_ctrl *ctrl);
    int (*try_ctrl)(struct v4l2_ctrl *ctrl);
    int (*s_ctrl)(struct v4l2_ctrl *ctrl);
};

union v4l2_ctrl_ptr {
    void *p;
    const void *p_const;
    s32 *p_s32;
    s64 *p_s64;
    u8 *p_u8;
    u16 *p_u16;
    u32 *p_u32;
    char *p_char;
    struct v4l2_area *p_area;
};

#define v4l2_ctrl_ptr_create(pointer) ((union v4l2_ctrl_ptr){.p = (pointer)})

struct v4l2_ctrl_handler {
    struct mutex _lock;
    struct mutex *lock;
    struct list_head ctrls;
    int error;
};

struct v4l2_ctrl {
    struct list_head node;
    struct v4l2_ctrl_handler *handler;
    struct v4l2_ctrl **cluster;
    unsigned int ncontrols;
    bool is_new;
    bool has_changed;
    bool is_private;
    bool is_auto;
    bool has_volatiles;
    u8 manual_mode_value;
    const struct v4l2_ctrl_ops *ops;
    u32 id;
    const char *name;
    enum v4l2_ctrl_type type;
    s64 minimum;
    s64 maximum;
    s64 default_value;
    u32 elems;
    u32 elem_size;
    union {
        u64 step;
        u64 menu_skip_mask;
    };
    union {
        const char *const *qmenu;
        const s64 *qmenu_int;
    };
    unsigned long flags;
    void *priv;
    s32 val;
    struct {
        s32 val;
    } cur;
    union v4l2_ctrl_ptr p_new;
    union v4l2_ctrl_ptr p_cur;

    /* Ours. */
    struct v4l2_ctrl *alone; /* its cluster, until it joins one */
    char plain_name[64];
    s64 storage[]; /* for what does not fit val */
};

struct v4l2_ctrl_config {
    const struct v4l2_ctrl_ops *ops;
    u32 id;
    const char *name;
    enum v4l2_ctrl_type type;
    s64 min;
    s64 max;
    u64 step;
    s64 def;
    union v4l2_ctrl_ptr p_def;
    u32 dims[V4L2_CTRL_MAX_DIMS];
    u32 elem_size;
    u32 flags;
    u64 menu_skip_mask;
    const char *const *qmenu;
    const s64 *qmenu_int;
    unsigned int is_private : 1;
};

int v4l2_ctrl_handler_init(struct v4l2_ctrl_handler *handler, unsigned int expected_count);
int v4l2_ctrl_handler_free(struct v4l2_ctrl_handler *handler);
int v4l2_ctrl_handler_setup(struct v4l2_ctrl_handler *handler);
int __v4l2_ctrl_handler_setup(struct v4l2_ctrl_handler *handler);
#define v4l2_ctrl_handler_log_status(handler, prefix) ((void)(handler))

struct v4l2_ctrl *v4l2_ctrl_new_custom(struct v4l2_ctrl_handler *handler,
                                       const struct v4l2_ctrl_config *config, void *priv);
struct v4l2_ctrl *v4l2_ctrl_new_std(struct v4l2_ctrl_handler *handler,
                                    const struct v4l2_ctrl_ops *ops, u32 id, s64 minimum,
                                    s64 maximum, u64 step, s64 initial);
struct v4l2_ctrl *v4l2_ctrl_new_std_menu_items(struct v4l2_ctrl_handler *handler,
                                               const struct v4l2_ctrl_ops *ops, u32 id, u8 maximum,
                                               u64 skip_mask, u8 initial, const char *const *items);
#define v4l2_ctrl_new_std_menu(...) v4l2_ctrl_new_std_menu_items(__VA_ARGS__, NULL)
struct v4l2_ctrl *v4l2_ctrl_new_int_menu(struct v4l2_ctrl_handler *handler,
                                         const struct v4l2_ctrl_ops *ops, u32 id, u8 maximum,
                                         u8 initial, const s64 *items);
/* Later kernels add limits after the default. */
struct v4l2_ctrl *v4l2_ctrl_new_std_compound(struct v4l2_ctrl_handler *handler,
                                             const struct v4l2_ctrl_ops *ops, u32 id,
                                             union v4l2_ctrl_ptr initial, ...);
int v4l2_ctrl_new_fwnode_properties(struct v4l2_ctrl_handler *handler,
                                    const struct v4l2_ctrl_ops *ops,
                                    const struct v4l2_fwnode_device_properties *properties);
void v4l2_ctrl_cluster(unsigned int count, struct v4l2_ctrl **controls);
void v4l2_ctrl_auto_cluster(unsigned int count, struct v4l2_ctrl **controls, u8 manual_value,
                            bool set_volatile);
struct v4l2_ctrl *v4l2_ctrl_find(struct v4l2_ctrl_handler *handler, u32 id);
const char *v4l2_ctrl_get_name(u32 id);

#define v4l2_ctrl_lock(ctrl) mutex_lock((ctrl)->handler->lock)
#define v4l2_ctrl_unlock(ctrl) mutex_unlock((ctrl)->handler->lock)
void v4l2_ctrl_activate(struct v4l2_ctrl *ctrl, bool active);
s64 v4l2_ctrl_g_ctrl_int64(struct v4l2_ctrl *ctrl);
#define v4l2_ctrl_g_ctrl(ctrl) ((s32)v4l2_ctrl_g_ctrl_int64(ctrl))

/* Those with underscores expect the handler's lock to be held, and the others take it. */
void v4l2_ctrl_grab(struct v4l2_ctrl *ctrl, bool grabbed);
void __v4l2_ctrl_grab(struct v4l2_ctrl *ctrl, bool grabbed);
int v4l2_ctrl_s_ctrl(struct v4l2_ctrl *ctrl, s32 value);
int __v4l2_ctrl_s_ctrl(struct v4l2_ctrl *ctrl, s32 value);
int v4l2_ctrl_s_ctrl_int64(struct v4l2_ctrl *ctrl, s64 value);
int __v4l2_ctrl_s_ctrl_int64(struct v4l2_ctrl *ctrl, s64 value);
int v4l2_ctrl_modify_range(struct v4l2_ctrl *ctrl, s64 minimum, s64 maximum, u64 step, s64 initial);
int __v4l2_ctrl_modify_range(struct v4l2_ctrl *ctrl, s64 minimum, s64 maximum, u64 step,
                             s64 initial);

#endif

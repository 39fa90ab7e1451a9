/* The V4L2 control framework. */
#include "tools/linux/kernel/internal.h"

#define FOR_EACH_CONTROL(ctrl, handler)                                                            \
    for (struct list_head *node = (handler)->ctrls.next;                                           \
         node != NULL && node != &(handler)->ctrls &&                                              \
         ((ctrl) = list_entry(node, struct v4l2_ctrl, node), true);                                \
         node = node->next)
/* Members of a cluster may be NULL. */
#define FOR_EACH_MEMBER(member, master)                                                            \
    for (unsigned int i = 0; i < (master)->ncontrols; i++)                                         \
        if (((member) = (master)->cluster[i]) != NULL)

static bool is_menu(enum v4l2_ctrl_type type)
{
    return type == V4L2_CTRL_TYPE_MENU || type == V4L2_CTRL_TYPE_INTEGER_MENU;
}

static bool is_number(const struct v4l2_ctrl *ctrl)
{
    return (ctrl->flags & V4L2_CTRL_FLAG_HAS_PAYLOAD) == 0;
}

static s64 load(const struct v4l2_ctrl *ctrl, union v4l2_ctrl_ptr place)
{
    return !is_number(ctrl)                         ? 0
           : ctrl->type == V4L2_CTRL_TYPE_INTEGER64 ? *place.p_s64
                                                    : *place.p_s32;
}

static void store(const struct v4l2_ctrl *ctrl, union v4l2_ctrl_ptr place, s64 value)
{
    if (is_number(ctrl) && ctrl->type == V4L2_CTRL_TYPE_INTEGER64) {
        *place.p_s64 = value;
    } else if (is_number(ctrl)) {
        *place.p_s32 = (s32)value;
    }
}

s64 control_value(const struct v4l2_ctrl *ctrl)
{
    return load(ctrl, ctrl->p_cur);
}

int v4l2_ctrl_handler_init(struct v4l2_ctrl_handler *handler, unsigned int expected_count)
{
    *handler = (struct v4l2_ctrl_handler){.lock = &handler->_lock};
    INIT_LIST_HEAD(&handler->ctrls);
    return 0;
}

int v4l2_ctrl_handler_free(struct v4l2_ctrl_handler *handler)
{
    if (handler == NULL) {
        return 0;
    }
    struct list_head *node = handler->ctrls.next; /* NULL in a handler that was never set up */
    while (node != NULL && node != &handler->ctrls) {
        struct v4l2_ctrl *ctrl = list_entry(node, struct v4l2_ctrl, node);
        node = node->next;
        kfree(ctrl);
    }
    INIT_LIST_HEAD(&handler->ctrls);
    return handler->error;
}

struct v4l2_ctrl *v4l2_ctrl_find(struct v4l2_ctrl_handler *handler, u32 id)
{
    struct v4l2_ctrl *ctrl = NULL;
    if (handler != NULL) {
        FOR_EACH_CONTROL (ctrl, handler) {
            if (ctrl->id == id) {
                return ctrl;
            }
        }
    }
    return NULL;
}

/* For a menu, the step is the mask of items to skip. */
static int check_range(enum v4l2_ctrl_type type, s64 minimum, s64 maximum, u64 step, s64 initial)
{
    const bool inside = minimum <= initial && initial <= maximum;
    if (is_menu(type)) {
        return !inside || minimum < 0 ? -ERANGE : initial < 64 && step >> initial & 1 ? -EINVAL : 0;
    }
    if (type == V4L2_CTRL_TYPE_BOOLEAN) {
        return inside && step == 1 && minimum >= 0 && maximum <= 1 ? 0 : -ERANGE;
    }
    const bool ranged = type == V4L2_CTRL_TYPE_INTEGER || type == V4L2_CTRL_TYPE_INTEGER64;
    return !ranged || (inside && step != 0) ? 0 : -ERANGE;
}

/* As v4l2-ctl spells it. */
static void make_plain_name(struct v4l2_ctrl *ctrl)
{
    size_t used = 0;
    bool gap = false;
    for (const char *next = ctrl->name; *next != '\0' && used + 2 < sizeof ctrl->plain_name;
         next++) {
        const bool kept = isalnum((unsigned char)*next);
        if (kept && gap && used > 0) {
            ctrl->plain_name[used++] = '_';
        }
        if (kept) {
            ctrl->plain_name[used++] = (char)tolower((unsigned char)*next);
        }
        gap = !kept;
    }
}

static struct v4l2_ctrl *refuse_control(struct v4l2_ctrl_handler *handler,
                                        const struct v4l2_ctrl_config *config, int error)
{
    pr_err("cannot make the control %s, of %lld to %lld with step %llu and default %lld: %d",
           config->name, config->min, config->max, config->step, config->def, error);
    handler->error = error;
    return NULL;
}

static struct v4l2_ctrl *create(struct v4l2_ctrl_handler *handler,
                                const struct v4l2_ctrl_config *config, void *priv)
{
    const u64 step = is_menu(config->type) ? config->menu_skip_mask : config->step;
    const int error = check_range(config->type, config->min, config->max, step, config->def);
    if (error != 0 || config->id == 0) {
        return refuse_control(handler, config, error != 0 ? error : -ERANGE);
    }
    u32 elements = 1;
    for (size_t i = 0; i < V4L2_CTRL_MAX_DIMS && config->dims[i] != 0; i++) {
        elements *= config->dims[i];
    }
    const bool is_text = config->type == V4L2_CTRL_TYPE_STRING;
    const bool payload =
        is_text || config->dims[0] != 0 || config->type >= V4L2_CTRL_COMPOUND_TYPES;
    const size_t words = (size_t)elements * ((is_text ? config->max : config->elem_size) / 8 + 1);
    struct v4l2_ctrl *ctrl =
        kernel_allocate(1, struct_size(ctrl, storage, 2 * words), __GFP_ZERO, "v4l2_ctrl_new_std");
    if (ctrl == NULL) {
        return refuse_control(handler, config, -ENOMEM);
    }
    const bool narrow = !payload && config->type != V4L2_CTRL_TYPE_INTEGER64;
    *ctrl = (struct v4l2_ctrl){
        .handler = handler,
        .cluster = &ctrl->alone,
        .ncontrols = 1,
        .ops = config->ops,
        .id = config->id,
        .name = config->name,
        .type = config->type,
        .minimum = config->min,
        .maximum = config->max,
        .default_value = config->def,
        .elems = elements,
        .elem_size = config->elem_size,
        .step = step,
        .flags = config->flags | (payload ? V4L2_CTRL_FLAG_HAS_PAYLOAD : 0) |
                 (config->type == V4L2_CTRL_TYPE_BUTTON
                      ? V4L2_CTRL_FLAG_WRITE_ONLY | V4L2_CTRL_FLAG_EXECUTE_ON_WRITE
                      : 0),
        .priv = priv,
        .p_new.p = narrow ? (void *)&ctrl->val : ctrl->storage,
        .p_cur.p = narrow ? (void *)&ctrl->cur.val : ctrl->storage + words,
        .alone = ctrl};
    if (config->type == V4L2_CTRL_TYPE_INTEGER_MENU) {
        ctrl->qmenu_int = config->qmenu_int;
    } else {
        ctrl->qmenu = config->qmenu;
    }
    make_plain_name(ctrl);
    store(ctrl, ctrl->p_new, config->def);
    store(ctrl, ctrl->p_cur, config->def);
    mutex_lock(handler->lock);
    list_add_tail(&ctrl->node, &handler->ctrls);
    mutex_unlock(handler->lock);
    return ctrl;
}

struct v4l2_ctrl *v4l2_ctrl_new_custom(struct v4l2_ctrl_handler *handler,
                                       const struct v4l2_ctrl_config *config, void *priv)
{
    struct v4l2_ctrl_config full = *config;
    if (config->name == NULL) {
        const struct standard_control *standard = standard_control_find(config->id);
        full.name = standard != NULL ? standard->name : "Unnamed";
        full.type = standard != NULL ? standard->type : full.type;
        full.type = full.type != 0 ? full.type : V4L2_CTRL_TYPE_INTEGER;
        full.flags |= standard != NULL ? standard->flags : 0;
        if (full.type == V4L2_CTRL_TYPE_BOOLEAN) {
            full.min = 0;
            full.max = 1;
            full.step = 1;
        }
    }
    return handler->error == 0 ? create(handler, &full, priv) : NULL;
}

#define NEW_CONTROL(...)                                                                           \
    v4l2_ctrl_new_custom(handler, &(struct v4l2_ctrl_config){.ops = ops, .id = id, __VA_ARGS__},   \
                         NULL)

struct v4l2_ctrl *v4l2_ctrl_new_std(struct v4l2_ctrl_handler *handler,
                                    const struct v4l2_ctrl_ops *ops, u32 id, s64 minimum,
                                    s64 maximum, u64 step, s64 initial)
{
    return NEW_CONTROL(.min = minimum, .max = maximum, .step = step, .def = initial);
}

struct v4l2_ctrl *v4l2_ctrl_new_std_menu_items(struct v4l2_ctrl_handler *handler,
                                               const struct v4l2_ctrl_ops *ops, u32 id, u8 maximum,
                                               u64 skip_mask, u8 initial, const char *const *items)
{
    return NEW_CONTROL(.type = V4L2_CTRL_TYPE_MENU, .max = maximum, .menu_skip_mask = skip_mask,
                       .def = initial, .qmenu = items);
}

struct v4l2_ctrl *v4l2_ctrl_new_int_menu(struct v4l2_ctrl_handler *handler,
                                         const struct v4l2_ctrl_ops *ops, u32 id, u8 maximum,
                                         u8 initial, const s64 *items)
{
    return NEW_CONTROL(.type = V4L2_CTRL_TYPE_INTEGER_MENU, .max = maximum, .def = initial,
                       .qmenu_int = items);
}

struct v4l2_ctrl *v4l2_ctrl_new_std_compound(struct v4l2_ctrl_handler *handler,
                                             const struct v4l2_ctrl_ops *ops, u32 id,
                                             union v4l2_ctrl_ptr initial, ...)
{
    struct v4l2_ctrl *ctrl = NEW_CONTROL(.type = V4L2_CTRL_TYPE_AREA);
    if (ctrl != NULL && initial.p != NULL) {
        *ctrl->p_cur.p_area = *ctrl->p_new.p_area = *initial.p_area;
    }
    return ctrl;
}

int v4l2_ctrl_new_fwnode_properties(struct v4l2_ctrl_handler *handler,
                                    const struct v4l2_ctrl_ops *ops,
                                    const struct v4l2_fwnode_device_properties *properties)
{
    const u32 rotation = properties->rotation;
    if (properties->orientation != V4L2_FWNODE_PROPERTY_UNSET) {
        v4l2_ctrl_new_std_menu(handler, ops, V4L2_CID_CAMERA_ORIENTATION,
                               V4L2_CAMERA_ORIENTATION_EXTERNAL, 0, (u8)properties->orientation);
    }
    if (rotation != V4L2_FWNODE_PROPERTY_UNSET) {
        v4l2_ctrl_new_std(handler, ops, V4L2_CID_CAMERA_SENSOR_ROTATION, rotation, rotation, 1,
                          rotation);
    }
    return handler->error;
}

void v4l2_ctrl_cluster(unsigned int count, struct v4l2_ctrl **controls)
{
    for (unsigned int i = 0; controls[0] != NULL && i < count; i++) {
        if (controls[i] != NULL) {
            controls[i]->cluster = controls;
            controls[i]->ncontrols = count;
        }
    }
}

static void set_flag(struct v4l2_ctrl *ctrl, unsigned long flag, bool on)
{
    if (ctrl != NULL) {
        ctrl->flags = on ? ctrl->flags | flag : ctrl->flags & ~flag;
    }
}

static void follow_auto_mode(const struct v4l2_ctrl *master)
{
    for (unsigned int i = 1; master->is_auto && i < master->ncontrols; i++) {
        set_flag(master->cluster[i],
                 V4L2_CTRL_FLAG_INACTIVE | (master->has_volatiles ? V4L2_CTRL_FLAG_VOLATILE : 0),
                 master->cur.val != master->manual_mode_value);
    }
}

void v4l2_ctrl_auto_cluster(unsigned int count, struct v4l2_ctrl **controls, u8 manual_value,
                            bool set_volatile)
{
    v4l2_ctrl_cluster(count, controls);
    controls[0]->is_auto = true;
    controls[0]->has_volatiles = set_volatile;
    controls[0]->manual_mode_value = manual_value;
    follow_auto_mode(controls[0]);
}

void v4l2_ctrl_activate(struct v4l2_ctrl *ctrl, bool active)
{
    set_flag(ctrl, V4L2_CTRL_FLAG_INACTIVE, !active);
}

void __v4l2_ctrl_grab(struct v4l2_ctrl *ctrl, bool grabbed)
{
    if (ctrl != NULL) {
        lockdep_assert_held(ctrl->handler->lock);
    }
    set_flag(ctrl, V4L2_CTRL_FLAG_GRABBED, grabbed);
}

void v4l2_ctrl_grab(struct v4l2_ctrl *ctrl, bool grabbed)
{
    if (ctrl != NULL) {
        guard(mutex)(ctrl->handler->lock);
        __v4l2_ctrl_grab(ctrl, grabbed);
    }
}

#define CALL(ctrl, operation)                                                                      \
    ((ctrl)->ops != NULL && (ctrl)->ops->operation != NULL ? (ctrl)->ops->operation(ctrl) : 0)

static void begin_change(const struct v4l2_ctrl *master, bool all_new)
{
    struct v4l2_ctrl *member = NULL;
    FOR_EACH_MEMBER (member, master) {
        store(member, member->p_new, control_value(member));
        member->is_new = all_new;
    }
}

/* To the nearest step within the range. */
static s64 fit_range(const struct v4l2_ctrl *ctrl, s64 value)
{
    const u64 span = (u64)ctrl->maximum - (u64)ctrl->minimum;
    const u64 offset = (u64)clamp(value, ctrl->minimum, ctrl->maximum) - (u64)ctrl->minimum;
    const u64 steps = offset / ctrl->step + (offset % ctrl->step >= (ctrl->step + 1) / 2);
    return (s64)((u64)ctrl->minimum + min(steps, span / ctrl->step) * ctrl->step);
}

static int validate(const struct v4l2_ctrl *ctrl, s64 *value)
{
    if (!is_number(ctrl)) {
        return -EINVAL;
    }
    if (is_menu(ctrl->type)) {
        return check_range(ctrl->type, ctrl->minimum, ctrl->maximum, ctrl->menu_skip_mask, *value);
    }
    *value = ctrl->type == V4L2_CTRL_TYPE_BOOLEAN   ? *value != 0
             : ctrl->type == V4L2_CTRL_TYPE_BITMASK ? *value & ctrl->maximum
             : ctrl->type == V4L2_CTRL_TYPE_INTEGER || ctrl->type == V4L2_CTRL_TYPE_INTEGER64
                 ? fit_range(ctrl, *value)
                 : 0;
    return 0;
}

static int set_value(struct v4l2_ctrl *ctrl, s64 value)
{
    struct v4l2_ctrl *master = ctrl->cluster[0];
    int result = validate(ctrl, &value);
    if (result != 0 || (ctrl->flags & V4L2_CTRL_FLAG_GRABBED)) {
        return result != 0 ? result : -EBUSY;
    }
    begin_change(master, false);
    store(ctrl, ctrl->p_new, value);
    ctrl->is_new = true;
    result = CALL(master, try_ctrl);
    bool changed = false;
    struct v4l2_ctrl *member = NULL;
    FOR_EACH_MEMBER (member, master) {
        member->has_changed = (member->flags & V4L2_CTRL_FLAG_VOLATILE) == 0 &&
                              load(member, member->p_new) != control_value(member);
        changed |= member->has_changed || (member->flags & V4L2_CTRL_FLAG_EXECUTE_ON_WRITE);
    }
    result = result == 0 && changed ? CALL(master, s_ctrl) : result;
    if (result == 0 && changed) {
        FOR_EACH_MEMBER (member, master) {
            store(member, member->p_cur, load(member, member->p_new));
        }
        follow_auto_mode(master);
    }
    return result;
}

static int get_value(struct v4l2_ctrl *ctrl, s64 *value)
{
    if (!is_number(ctrl) || (ctrl->flags & V4L2_CTRL_FLAG_WRITE_ONLY)) {
        return is_number(ctrl) ? -EACCES : -EINVAL;
    }
    guard(mutex)(ctrl->handler->lock);
    if ((ctrl->flags & V4L2_CTRL_FLAG_VOLATILE) == 0) {
        *value = control_value(ctrl);
        return 0;
    }
    begin_change(ctrl->cluster[0], false);
    const int result = CALL(ctrl->cluster[0], g_volatile_ctrl);
    *value = load(ctrl, ctrl->p_new);
    return result;
}

s64 v4l2_ctrl_g_ctrl_int64(struct v4l2_ctrl *ctrl)
{
    s64 value = 0;
    get_value(ctrl, &value);
    return value;
}

static int set_as(struct v4l2_ctrl *ctrl, s64 value, bool wide, const char *function)
{
    kernel_assert_held(ctrl->handler->lock, function);
    if (wide != (ctrl->type == V4L2_CTRL_TYPE_INTEGER64)) {
        kernel_report(DRIVER_WARN, "%s() is given %s, which is %s 64-bit control.", function,
                      ctrl->plain_name, wide ? "no" : "a");
        return -EINVAL;
    }
    return set_value(ctrl, value);
}

int __v4l2_ctrl_s_ctrl(struct v4l2_ctrl *ctrl, s32 value)
{
    return set_as(ctrl, value, false, __func__);
}

int __v4l2_ctrl_s_ctrl_int64(struct v4l2_ctrl *ctrl, s64 value)
{
    return set_as(ctrl, value, true, __func__);
}

int v4l2_ctrl_s_ctrl(struct v4l2_ctrl *ctrl, s32 value)
{
    guard(mutex)(ctrl->handler->lock);
    return __v4l2_ctrl_s_ctrl(ctrl, value);
}

int v4l2_ctrl_s_ctrl_int64(struct v4l2_ctrl *ctrl, s64 value)
{
    guard(mutex)(ctrl->handler->lock);
    return __v4l2_ctrl_s_ctrl_int64(ctrl, value);
}

int __v4l2_ctrl_modify_range(struct v4l2_ctrl *ctrl, s64 minimum, s64 maximum, u64 step,
                             s64 initial)
{
    lockdep_assert_held(ctrl->handler->lock);
    const int result = check_range(ctrl->type, minimum, maximum, step, initial);
    if (result != 0) {
        return result;
    }
    ctrl->minimum = minimum;
    ctrl->maximum = maximum;
    ctrl->step = step;
    ctrl->default_value = initial;
    s64 value = control_value(ctrl);
    value = validate(ctrl, &value) == 0 ? value : initial;
    store(ctrl, ctrl->p_new, value);
    return value != control_value(ctrl) ? set_value(ctrl, value) : 0;
}

int v4l2_ctrl_modify_range(struct v4l2_ctrl *ctrl, s64 minimum, s64 maximum, u64 step, s64 initial)
{
    guard(mutex)(ctrl->handler->lock);
    return __v4l2_ctrl_modify_range(ctrl, minimum, maximum, step, initial);
}

int __v4l2_ctrl_handler_setup(struct v4l2_ctrl_handler *handler)
{
    if (handler == NULL) {
        return 0;
    }
    lockdep_assert_held(handler->lock);
    struct v4l2_ctrl *ctrl = NULL;
    FOR_EACH_CONTROL (ctrl, handler) {
        if (ctrl == ctrl->cluster[0] && ctrl->type != V4L2_CTRL_TYPE_BUTTON &&
            (ctrl->flags & V4L2_CTRL_FLAG_READ_ONLY) == 0) {
            begin_change(ctrl, true);
            const int result = CALL(ctrl, s_ctrl);
            if (result != 0) {
                return result;
            }
        }
    }
    return 0;
}

int v4l2_ctrl_handler_setup(struct v4l2_ctrl_handler *handler)
{
    if (handler == NULL) {
        return 0;
    }
    guard(mutex)(handler->lock);
    return __v4l2_ctrl_handler_setup(handler);
}

static int set_for_user(struct v4l2_ctrl *ctrl, s64 value)
{
    if (ctrl->flags & V4L2_CTRL_FLAG_READ_ONLY) {
        return kernel_refuse(-EACCES, "it is read-only");
    }
    if (ctrl->flags & V4L2_CTRL_FLAG_GRABBED) {
        return kernel_refuse(-EBUSY, "the driver locks it while streaming");
    }
    const int result = validate(ctrl, &value);
    if (result != 0) {
        return kernel_refuse(result, "it cannot take that value");
    }
    guard(mutex)(ctrl->handler->lock);
    return set_value(ctrl, value);
}

int control_serve(struct v4l2_ctrl_handler *handler, struct module_call *call)
{
    struct v4l2_ctrl *ctrl = NULL;
    size_t index = 0;
    FOR_EACH_CONTROL (ctrl, handler) {
        if (index++ != call->index) {
            continue;
        }
        if (call->operation == OPERATION_SET_CONTROL) {
            return set_for_user(ctrl, call->control.value);
        }
        s64 value = control_value(ctrl);
        const int result = call->operation == OPERATION_GET_CONTROL ? get_value(ctrl, &value) : 0;
        const struct standard_control *standard = standard_control_find(ctrl->id);
        call->control_symbol = standard != NULL ? standard->symbol : NULL;
        call->control = (mirasim_driver_control){.id = ctrl->id,
                                                 .name = ctrl->plain_name,
                                                 .type = ctrl->type,
                                                 .flags = (u32)ctrl->flags,
                                                 .minimum = ctrl->minimum,
                                                 .maximum = ctrl->maximum,
                                                 .step = is_menu(ctrl->type) ? 1 : ctrl->step,
                                                 .default_value = ctrl->default_value,
                                                 .value = value};
        return result;
    }
    return -ENOENT;
}

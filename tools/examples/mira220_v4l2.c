/*
 * A small Linux V4L2 driver for the monochrome Mira220. See docs/drivers.md.
 * A real part also needs the vendor's base upload, which the model does without.
 */
#include <linux/clk.h>
#include <linux/delay.h>
#include <linux/gpio/consumer.h>
#include <linux/i2c.h>
#include <linux/module.h>
#include <linux/pm_runtime.h>
#include <linux/regulator/consumer.h>
#include <media/v4l2-cci.h>
#include <media/v4l2-ctrls.h>
#include <media/v4l2-fwnode.h>
#include <media/v4l2-subdev.h>

/* The kernel fixes the parameters. NOLINTBEGIN(misc-unused-parameters) */

#define REG_PLL_STATUS CCI_REG8(0x50dc)
#define REG_IMAGER_RUN_CONT CCI_REG8(0x1002)
#define REG_IMAGER_STATE CCI_REG8(0x1003)
#define REG_IMAGER_RUN CCI_REG8(0x10f0)
#define REG_EXP_TIME CCI_REG16_LE(0x100c)
#define REG_VBLANK CCI_REG16_LE(0x1012)
#define REG_VSTART CCI_REG16_LE(0x107d)
#define REG_VSIZE CCI_REG16_LE(0x1087)
#define REG_HSIZE CCI_REG16_LE(0x2008)
#define REG_HSTART CCI_REG16_LE(0x200a)
#define REG_MIPI_HSIZE CCI_REG16_LE(0x207d)

#define CLOCK_HZ 38400000
#define ROW_LENGTH 304
#define PIXELS_A_CYCLE 10
#define PIXEL_RATE 384000000
#define LEAST_VBLANK 18
#define EXPOSURE_MARGIN 7
#define BUS_CODE MEDIA_BUS_FMT_Y12_1X12

static const s64 link_frequencies[] = {748800000};
static const struct v4l2_area sizes[] = {{1600, 1400}, {640, 480}};

static const struct cci_reg_sequence setup[] = {
    {CCI_REG8(0x401e), 0x02},           /* the internal regulators off */
    {CCI_REG8(0x4038), 0x3b},           /* likewise */
    {CCI_REG16_LE(0x102b), ROW_LENGTH}, /* in cycles of the clock */
    {CCI_REG8(0x205d), 0},              /* no histogram */
    {CCI_REG8(0x2063), 0},              /* pixels alone */
    {CCI_REG8(0x6012), 1},              /* two lanes */
    {CCI_REG8(0x6006), 1},              /* the transmitter on */
};

struct mira220 {
    struct v4l2_subdev sd;
    struct media_pad pad;
    struct regmap *map;
    struct regulator *vdd25;
    struct regulator *vdd13;
    struct regulator *vdd18;
    struct clk *clock;
    struct gpio_desc *reset;
    struct v4l2_ctrl_handler controls;
    struct v4l2_ctrl *hblank;
    struct v4l2_ctrl *vblank;
    struct v4l2_ctrl *exposure;
};

#define to_mira220(subdev) container_of(subdev, struct mira220, sd)

/* Datasheet 7.2.2. */
static int mira220_power_off(struct device *dev)
{
    struct mira220 *sensor = to_mira220(dev_get_drvdata(dev));
    gpiod_set_value_cansleep(sensor->reset, 1);
    clk_disable_unprepare(sensor->clock);
    regulator_disable(sensor->vdd18);
    regulator_disable(sensor->vdd13);
    regulator_disable(sensor->vdd25);
    return 0;
}

/* Datasheet 7.2.1. */
static int mira220_power_on(struct device *dev)
{
    struct mira220 *sensor = to_mira220(dev_get_drvdata(dev));
    int ret = regulator_enable(sensor->vdd25);
    fsleep(700);
    ret |= regulator_enable(sensor->vdd13);
    ret |= regulator_enable(sensor->vdd18);
    ret |= clk_prepare_enable(sensor->clock);
    gpiod_set_value_cansleep(sensor->reset, 0);

    u64 status = 0;
    const int expired = read_poll_timeout(cci_read, ret, ret || (status & 1), 200, 10000, true,
                                          sensor->map, REG_PLL_STATUS, &status, &ret);
    if (ret || expired) {
        mira220_power_off(dev);
        return dev_err_probe(dev, ret ? ret : expired, "the PLL does not report a lock\n");
    }
    return 0;
}

static int mira220_set_control(struct v4l2_ctrl *ctrl)
{
    struct mira220 *sensor = container_of(ctrl->handler, struct mira220, controls);
    if (ctrl->id == V4L2_CID_VBLANK) {
        struct v4l2_subdev_state *state = v4l2_subdev_get_locked_active_state(&sensor->sd);
        const u32 rows = v4l2_subdev_state_get_format(state, 0)->height + ctrl->val;
        __v4l2_ctrl_modify_range(sensor->exposure, 1, rows - EXPOSURE_MARGIN, 1, 128);
    }
    if (pm_runtime_get_if_in_use(sensor->sd.dev) <= 0) {
        return 0;
    }
    const u32 reg = ctrl->id == V4L2_CID_VBLANK ? REG_VBLANK : REG_EXP_TIME;
    const int ret = cci_write(sensor->map, reg, ctrl->val, NULL);
    pm_runtime_put(sensor->sd.dev);
    return ret;
}

static int mira220_enum_code(struct v4l2_subdev *sd, struct v4l2_subdev_state *state,
                             struct v4l2_subdev_mbus_code_enum *code)
{
    code->code = BUS_CODE;
    return code->index == 0 ? 0 : -EINVAL;
}

static int mira220_enum_size(struct v4l2_subdev *sd, struct v4l2_subdev_state *state,
                             struct v4l2_subdev_frame_size_enum *size)
{
    if (size->index >= ARRAY_SIZE(sizes) || size->code != BUS_CODE) {
        return -EINVAL;
    }
    size->min_width = size->max_width = sizes[size->index].width;
    size->min_height = size->max_height = sizes[size->index].height;
    return 0;
}

static struct v4l2_mbus_framefmt mira220_format(const struct v4l2_area *size)
{
    return (struct v4l2_mbus_framefmt){.width = size->width,
                                       .height = size->height,
                                       .code = BUS_CODE,
                                       .field = V4L2_FIELD_NONE,
                                       .colorspace = V4L2_COLORSPACE_RAW};
}

static int mira220_init_state(struct v4l2_subdev *sd, struct v4l2_subdev_state *state)
{
    *v4l2_subdev_state_get_format(state, 0) = mira220_format(&sizes[0]);
    return 0;
}

static int mira220_set_format(struct v4l2_subdev *sd, struct v4l2_subdev_state *state,
                              struct v4l2_subdev_format *format)
{
    struct mira220 *sensor = to_mira220(sd);
    const struct v4l2_area *size = v4l2_find_nearest_size(
        sizes, ARRAY_SIZE(sizes), width, height, format->format.width, format->format.height);
    *v4l2_subdev_state_get_format(state, 0) = format->format = mira220_format(size);
    if (format->which == V4L2_SUBDEV_FORMAT_TRY) {
        return 0;
    }
    const u32 hblank = ROW_LENGTH * PIXELS_A_CYCLE - size->width;
    const u32 longest = size->height + sensor->vblank->val - EXPOSURE_MARGIN;
    __v4l2_ctrl_modify_range(sensor->hblank, hblank, hblank, 1, hblank);
    return __v4l2_ctrl_modify_range(sensor->exposure, 1, longest, 1, 128);
}

static int mira220_start(struct v4l2_subdev *sd, struct v4l2_subdev_state *state, u32 pad,
                         u64 streams)
{
    struct mira220 *sensor = to_mira220(sd);
    const struct v4l2_mbus_framefmt *format = v4l2_subdev_state_get_format(state, 0);
    int ret = pm_runtime_resume_and_get(sd->dev);
    if (ret) {
        return ret;
    }
    cci_multi_reg_write(sensor->map, setup, ARRAY_SIZE(setup), &ret);
    cci_write(sensor->map, REG_VSTART, (sizes[0].height - format->height) / 2, &ret);
    cci_write(sensor->map, REG_VSIZE, format->height, &ret);
    cci_write(sensor->map, REG_HSTART, (sizes[0].width - format->width) / 4, &ret);
    cci_write(sensor->map, REG_HSIZE, format->width / 2, &ret);
    cci_write(sensor->map, REG_MIPI_HSIZE, format->width, &ret);
    ret = ret ? ret : __v4l2_ctrl_handler_setup(&sensor->controls);
    cci_write(sensor->map, REG_IMAGER_STATE, 0x10, &ret);
    cci_write(sensor->map, REG_IMAGER_RUN_CONT, 0x04, &ret);
    cci_write(sensor->map, REG_IMAGER_RUN, 1, &ret);
    if (ret) {
        pm_runtime_put(sd->dev);
    }
    return ret;
}

static int mira220_stop(struct v4l2_subdev *sd, struct v4l2_subdev_state *state, u32 pad,
                        u64 streams)
{
    const int ret = cci_write(to_mira220(sd)->map, REG_IMAGER_STATE, 0x02, NULL);
    fsleep(100);
    pm_runtime_put(sd->dev);
    return ret;
}

static const struct v4l2_ctrl_ops control_ops = {.s_ctrl = mira220_set_control};
static const struct v4l2_subdev_video_ops video_ops = {.s_stream = v4l2_subdev_s_stream_helper};
static const struct v4l2_subdev_pad_ops pad_ops = {.enum_mbus_code = mira220_enum_code,
                                                   .enum_frame_size = mira220_enum_size,
                                                   .get_fmt = v4l2_subdev_get_fmt,
                                                   .set_fmt = mira220_set_format,
                                                   .enable_streams = mira220_start,
                                                   .disable_streams = mira220_stop};
static const struct v4l2_subdev_ops subdev_ops = {.video = &video_ops, .pad = &pad_ops};
static const struct v4l2_subdev_internal_ops internal_ops = {.init_state = mira220_init_state};

static int mira220_check_endpoint(struct device *dev)
{
    struct fwnode_handle *node = fwnode_graph_get_next_endpoint(dev_fwnode(dev), NULL);
    struct v4l2_fwnode_endpoint endpoint = {.bus_type = V4L2_MBUS_CSI2_DPHY};
    const int ret = v4l2_fwnode_endpoint_parse(node, &endpoint);
    fwnode_handle_put(node);
    if (ret || endpoint.bus.mipi_csi2.num_data_lanes != 2) {
        return dev_err_probe(dev, -EINVAL, "the endpoint must have two lanes\n");
    }
    return 0;
}

static int mira220_get_resources(struct mira220 *sensor, struct i2c_client *client)
{
    struct device *dev = &client->dev;
    const void *resources[] = {
        sensor->map = devm_cci_regmap_init_i2c(client, 16),
        sensor->vdd25 = devm_regulator_get(dev, "vdd25"),
        sensor->vdd13 = devm_regulator_get(dev, "vdd13"),
        sensor->vdd18 = devm_regulator_get(dev, "vdd18"),
        sensor->clock = devm_clk_get(dev, NULL),
        sensor->reset = devm_gpiod_get(dev, "reset", GPIOD_OUT_HIGH),
    };
    for (size_t i = 0; i < ARRAY_SIZE(resources); i++) {
        if (IS_ERR(resources[i])) {
            return (int)PTR_ERR(resources[i]);
        }
    }
    if (clk_get_rate(sensor->clock) != CLOCK_HZ) {
        return dev_err_probe(dev, -EINVAL, "the clock must run at %d Hz\n", CLOCK_HZ);
    }
    return mira220_check_endpoint(dev);
}

static int mira220_init_controls(struct mira220 *sensor)
{
    struct v4l2_ctrl_handler *handler = &sensor->controls;
    const u32 hblank = ROW_LENGTH * PIXELS_A_CYCLE - sizes[0].width;
    v4l2_ctrl_handler_init(handler, 5);
    v4l2_ctrl_new_std(handler, NULL, V4L2_CID_PIXEL_RATE, PIXEL_RATE, PIXEL_RATE, 1, PIXEL_RATE);
    struct v4l2_ctrl *link =
        v4l2_ctrl_new_int_menu(handler, NULL, V4L2_CID_LINK_FREQ, 0, 0, link_frequencies);
    sensor->hblank = v4l2_ctrl_new_std(handler, NULL, V4L2_CID_HBLANK, hblank, hblank, 1, hblank);
    sensor->vblank =
        v4l2_ctrl_new_std(handler, &control_ops, V4L2_CID_VBLANK, LEAST_VBLANK, 60000, 1, 2810);
    sensor->exposure = v4l2_ctrl_new_std(handler, &control_ops, V4L2_CID_EXPOSURE, 1,
                                         sizes[0].height + 2810 - EXPOSURE_MARGIN, 1, 128);
    if (handler->error) {
        return handler->error;
    }
    link->flags |= V4L2_CTRL_FLAG_READ_ONLY;
    sensor->hblank->flags |= V4L2_CTRL_FLAG_READ_ONLY;
    sensor->sd.ctrl_handler = handler;
    sensor->sd.state_lock = handler->lock;
    return 0;
}

static void mira220_release(struct mira220 *sensor)
{
    v4l2_subdev_cleanup(&sensor->sd);
    media_entity_cleanup(&sensor->sd.entity);
    v4l2_ctrl_handler_free(&sensor->controls);
}

static int mira220_probe(struct i2c_client *client)
{
    struct mira220 *sensor = devm_kzalloc(&client->dev, sizeof(*sensor), GFP_KERNEL);
    if (!sensor) {
        return -ENOMEM;
    }
    v4l2_i2c_subdev_init(&sensor->sd, client, &subdev_ops);
    sensor->sd.internal_ops = &internal_ops;
    sensor->sd.flags |= V4L2_SUBDEV_FL_HAS_DEVNODE;
    sensor->sd.entity.function = MEDIA_ENT_F_CAM_SENSOR;
    sensor->pad.flags = MEDIA_PAD_FL_SOURCE;

    int ret = mira220_get_resources(sensor, client);
    ret = ret ? ret : mira220_power_on(&client->dev);
    if (ret) {
        return ret;
    }
    mira220_power_off(&client->dev);

    ret = mira220_init_controls(sensor);
    ret = ret ? ret : media_entity_pads_init(&sensor->sd.entity, 1, &sensor->pad);
    ret = ret ? ret : v4l2_subdev_init_finalize(&sensor->sd);
    ret = ret ? ret : devm_pm_runtime_enable(&client->dev);
    ret = ret ? ret : v4l2_async_register_subdev_sensor(&sensor->sd);
    if (ret) {
        mira220_release(sensor);
    }
    return ret;
}

static void mira220_remove(struct i2c_client *client)
{
    struct mira220 *sensor = to_mira220(i2c_get_clientdata(client));
    v4l2_async_unregister_subdev(&sensor->sd);
    pm_runtime_suspend(&client->dev);
    mira220_release(sensor);
}

static const struct dev_pm_ops pm_ops = {RUNTIME_PM_OPS(mira220_power_off, mira220_power_on, NULL)};
static const struct of_device_id compatibles[] = {{.compatible = "ams,mira220"}, {}};
MODULE_DEVICE_TABLE(of, compatibles);

static struct i2c_driver mira220_driver = {
    .driver = {.name = "mira220", .of_match_table = compatibles, .pm = pm_ptr(&pm_ops)},
    .probe = mira220_probe,
    .remove = mira220_remove,
};
module_i2c_driver(mira220_driver);

MODULE_DESCRIPTION("Mira220 example driver");
/* NOLINTEND(misc-unused-parameters) */

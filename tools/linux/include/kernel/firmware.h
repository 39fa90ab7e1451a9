/* The device tree: the sensor's node and its one endpoint, which share their properties. */
#ifndef KERNEL_FIRMWARE_H
#define KERNEL_FIRMWARE_H

#include "device.h"

#define dev_fwnode(dev) ((dev)->fwnode)
#define dev_of_node(dev) ((dev)->of_node)
#define is_of_node(node) ((node) != NULL)

static inline struct fwnode_handle *of_fwnode_handle(const struct device_node *node)
{
    return node != NULL ? (struct fwnode_handle *)&node->fwnode : NULL;
}

static inline struct device_node *to_of_node(const struct fwnode_handle *node)
{
    return node != NULL ? container_of(node, struct device_node, fwnode) : NULL;
}

/* Nodes live as long as the device, so references are not counted. */
#define fwnode_handle_get(node) (node)
#define fwnode_handle_put(node) ((void)(node))
#define of_node_get(node) (node)
#define of_node_put(node) ((void)(node))
DEFINE_FREE(fwnode_handle, struct fwnode_handle *, fwnode_handle_put(_T))
DEFINE_FREE(device_node, struct device_node *, of_node_put(_T))

bool fwnode_property_present(const struct fwnode_handle *node, const char *name);
int fwnode_property_read_string(const struct fwnode_handle *node, const char *name,
                                const char **value);
/* With NULL for the values, it counts them. */
int kernel_read_numbers(const struct fwnode_handle *node, const char *name, void *values,
                        size_t size, size_t count);
#define fwnode_property_read_bool fwnode_property_present
#define fwnode_property_read_u8_array(node, name, values, count)                                   \
    kernel_read_numbers(node, name, values, 1, count)
#define fwnode_property_read_u16_array(node, name, values, count)                                  \
    kernel_read_numbers(node, name, values, 2, count)
#define fwnode_property_read_u32_array(node, name, values, count)                                  \
    kernel_read_numbers(node, name, values, 4, count)
#define fwnode_property_read_u64_array(node, name, values, count)                                  \
    kernel_read_numbers(node, name, values, 8, count)
#define fwnode_property_read_u8(...) fwnode_property_read_u8_array(__VA_ARGS__, 1)
#define fwnode_property_read_u16(...) fwnode_property_read_u16_array(__VA_ARGS__, 1)
#define fwnode_property_read_u32(...) fwnode_property_read_u32_array(__VA_ARGS__, 1)
#define fwnode_property_read_u64(...) fwnode_property_read_u64_array(__VA_ARGS__, 1)
#define fwnode_property_count_u32(node, name) fwnode_property_read_u32_array(node, name, NULL, 0)
#define fwnode_property_count_u64(node, name) fwnode_property_read_u64_array(node, name, NULL, 0)

#define device_property_present(dev, ...) fwnode_property_present(dev_fwnode(dev), __VA_ARGS__)
#define device_property_read_bool(dev, ...) fwnode_property_read_bool(dev_fwnode(dev), __VA_ARGS__)
#define device_property_read_string(dev, ...)                                                      \
    fwnode_property_read_string(dev_fwnode(dev), __VA_ARGS__)
#define device_property_read_u8(dev, ...) fwnode_property_read_u8(dev_fwnode(dev), __VA_ARGS__)
#define device_property_read_u16(dev, ...) fwnode_property_read_u16(dev_fwnode(dev), __VA_ARGS__)
#define device_property_read_u32(dev, ...) fwnode_property_read_u32(dev_fwnode(dev), __VA_ARGS__)
#define device_property_read_u64(dev, ...) fwnode_property_read_u64(dev_fwnode(dev), __VA_ARGS__)
#define device_property_read_u8_array(dev, ...)                                                    \
    fwnode_property_read_u8_array(dev_fwnode(dev), __VA_ARGS__)
#define device_property_read_u32_array(dev, ...)                                                   \
    fwnode_property_read_u32_array(dev_fwnode(dev), __VA_ARGS__)
#define device_property_read_u64_array(dev, ...)                                                   \
    fwnode_property_read_u64_array(dev_fwnode(dev), __VA_ARGS__)
#define device_property_count_u32(dev, ...) fwnode_property_count_u32(dev_fwnode(dev), __VA_ARGS__)

#define of_property_present(node, ...) fwnode_property_present(of_fwnode_handle(node), __VA_ARGS__)
#define of_property_read_bool(node, ...)                                                           \
    fwnode_property_read_bool(of_fwnode_handle(node), __VA_ARGS__)
#define of_property_read_string(node, ...)                                                         \
    fwnode_property_read_string(of_fwnode_handle(node), __VA_ARGS__)
#define of_property_read_u8(node, ...) fwnode_property_read_u8(of_fwnode_handle(node), __VA_ARGS__)
#define of_property_read_u16(node, ...)                                                            \
    fwnode_property_read_u16(of_fwnode_handle(node), __VA_ARGS__)
#define of_property_read_u32(node, ...)                                                            \
    fwnode_property_read_u32(of_fwnode_handle(node), __VA_ARGS__)
#define of_property_read_u64(node, ...)                                                            \
    fwnode_property_read_u64(of_fwnode_handle(node), __VA_ARGS__)
#define of_property_read_u8_array(node, ...)                                                       \
    fwnode_property_read_u8_array(of_fwnode_handle(node), __VA_ARGS__)
#define of_property_read_u32_array(node, ...)                                                      \
    fwnode_property_read_u32_array(of_fwnode_handle(node), __VA_ARGS__)
#define of_property_read_u64_array(node, ...)                                                      \
    fwnode_property_read_u64_array(of_fwnode_handle(node), __VA_ARGS__)
#define of_property_read_s32 of_property_read_u32
#define of_property_count_u32_elems(node, name)                                                    \
    fwnode_property_count_u32(of_fwnode_handle(node), name)

struct property {
    int length;
};

struct property *of_find_property(const struct device_node *node, const char *name, int *length);

const struct of_device_id *of_match_node(const struct of_device_id *table,
                                         const struct device_node *node);
const void *device_get_match_data(const struct device *dev);
bool of_device_is_compatible(const struct device_node *node, const char *compatible);
#define of_match_device(table, dev) of_match_node(table, dev_of_node(dev))
#define of_device_get_match_data device_get_match_data
#define device_is_compatible(dev, compatible) of_device_is_compatible(dev_of_node(dev), compatible)

#define FWNODE_GRAPH_ENDPOINT_NEXT 1
struct fwnode_handle *fwnode_graph_get_next_endpoint(const struct fwnode_handle *node,
                                                     struct fwnode_handle *previous);
struct fwnode_handle *fwnode_graph_get_endpoint_by_id(const struct fwnode_handle *node, u32 port,
                                                      u32 endpoint, unsigned long flags);
#define of_graph_get_next_endpoint(node, previous)                                                 \
    to_of_node(fwnode_graph_get_next_endpoint(of_fwnode_handle(node), of_fwnode_handle(previous)))
#define of_graph_get_endpoint_by_regs(node, port, endpoint)                                        \
    to_of_node(fwnode_graph_get_endpoint_by_id(of_fwnode_handle(node), max(port, 0),               \
                                               max(endpoint, 0), 0))

/* ---- V4L2's view of it ---- */

enum v4l2_mbus_type {
    V4L2_MBUS_UNKNOWN,
    V4L2_MBUS_PARALLEL,
    V4L2_MBUS_BT656,
    V4L2_MBUS_CSI1,
    V4L2_MBUS_CCP2,
    V4L2_MBUS_CSI2_DPHY,
    V4L2_MBUS_CSI2_CPHY,
    V4L2_MBUS_DPI,
    V4L2_MBUS_INVALID,
    V4L2_MBUS_CSI2 = V4L2_MBUS_CSI2_DPHY
};

enum {
    V4L2_MBUS_MASTER = 1 << 0,
    V4L2_MBUS_SLAVE = 1 << 1,
    V4L2_MBUS_HSYNC_ACTIVE_HIGH = 1 << 2,
    V4L2_MBUS_HSYNC_ACTIVE_LOW = 1 << 3,
    V4L2_MBUS_VSYNC_ACTIVE_HIGH = 1 << 4,
    V4L2_MBUS_VSYNC_ACTIVE_LOW = 1 << 5,
    V4L2_MBUS_PCLK_SAMPLE_RISING = 1 << 6,
    V4L2_MBUS_PCLK_SAMPLE_FALLING = 1 << 7,
    V4L2_MBUS_DATA_ACTIVE_HIGH = 1 << 8,
    V4L2_MBUS_DATA_ACTIVE_LOW = 1 << 9
};

enum {
    V4L2_MBUS_CSI2_1_LANE = 1 << 0,
    V4L2_MBUS_CSI2_2_LANE = 1 << 1,
    V4L2_MBUS_CSI2_3_LANE = 1 << 2,
    V4L2_MBUS_CSI2_4_LANE = 1 << 3,
    V4L2_MBUS_CSI2_CHANNEL_0 = 1 << 4,
    V4L2_MBUS_CSI2_CHANNEL_1 = 1 << 5,
    V4L2_MBUS_CSI2_CHANNEL_2 = 1 << 6,
    V4L2_MBUS_CSI2_CHANNEL_3 = 1 << 7,
    V4L2_MBUS_CSI2_CONTINUOUS_CLOCK = 1 << 8,
    V4L2_MBUS_CSI2_NONCONTINUOUS_CLOCK = 1 << 9
};

#define V4L2_MBUS_CSI2_MAX_DATA_LANES 8

struct v4l2_mbus_config_mipi_csi2 {
    unsigned int flags;
    unsigned char data_lanes[V4L2_MBUS_CSI2_MAX_DATA_LANES];
    unsigned char clock_lane;
    unsigned char num_data_lanes;
    bool lane_polarities[1 + V4L2_MBUS_CSI2_MAX_DATA_LANES];
};

struct v4l2_mbus_config_parallel {
    unsigned int flags;
    unsigned char bus_width;
    unsigned char data_shift;
};

struct v4l2_mbus_config_mipi_csi1 {
    bool clock_inv;
    bool strobe;
    bool lane_polarity[2];
    unsigned char data_lane;
    unsigned char clock_lane;
};

#define v4l2_fwnode_bus_mipi_csi2 v4l2_mbus_config_mipi_csi2
#define v4l2_fwnode_bus_parallel v4l2_mbus_config_parallel

struct kernel_media_bus {
    struct v4l2_mbus_config_parallel parallel;
    struct v4l2_mbus_config_mipi_csi1 mipi_csi1;
    struct v4l2_mbus_config_mipi_csi2 mipi_csi2;
};

struct v4l2_mbus_config {
    enum v4l2_mbus_type type;
    u64 link_freq;
    unsigned int flags; /* before 5.18 */
    struct kernel_media_bus bus;
};

struct v4l2_fwnode_endpoint {
    struct {
        unsigned int port;
        unsigned int id;
    } base;
    enum v4l2_mbus_type bus_type;
    struct kernel_media_bus bus;
    u64 *link_frequencies;
    unsigned int nr_of_link_frequencies;
};

int v4l2_fwnode_endpoint_parse(struct fwnode_handle *node, struct v4l2_fwnode_endpoint *endpoint);
int v4l2_fwnode_endpoint_alloc_parse(struct fwnode_handle *node,
                                     struct v4l2_fwnode_endpoint *endpoint);
void v4l2_fwnode_endpoint_free(struct v4l2_fwnode_endpoint *endpoint);
int v4l2_link_freq_to_bitmap(struct device *dev, const u64 *offered, unsigned int offered_count,
                             const s64 *supported, unsigned int supported_count,
                             unsigned long *bitmap);

#define V4L2_FWNODE_PROPERTY_UNSET (-1U)

enum v4l2_fwnode_orientation {
    V4L2_FWNODE_ORIENTATION_FRONT,
    V4L2_FWNODE_ORIENTATION_BACK,
    V4L2_FWNODE_ORIENTATION_EXTERNAL
};

struct v4l2_fwnode_device_properties {
    unsigned int orientation;
    unsigned int rotation;
};

int v4l2_fwnode_device_parse(struct device *dev, struct v4l2_fwnode_device_properties *properties);

#endif

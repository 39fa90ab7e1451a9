/* The sensor's node and its endpoint. The host holds their properties. */
#include "tools/linux/kernel/internal.h"

static struct {
    struct device_node node;
    struct device_node endpoint;
    const char *compatible;
    bool read_endpoint;
    bool read_link_frequencies;
} tree;

void firmware_attach(struct device *dev, const char *compatible)
{
    memset(&tree, 0, sizeof tree);
    tree.node = (struct device_node){"camera", "camera", NULL, {dev}};
    tree.endpoint = (struct device_node){"endpoint", "endpoint", &tree.node, {NULL}};
    tree.compatible = compatible;
    dev->of_node = &tree.node;
    dev->fwnode = &tree.node.fwnode;
}

void firmware_add_claims(struct claims *claims)
{
    claims->read_endpoint = tree.read_endpoint;
    claims->read_link_frequencies = tree.read_link_frequencies;
}

bool fwnode_property_present(const struct fwnode_handle *node, const char *name)
{
    return node != NULL && kernel_host->property(kernel_host, name) != NULL;
}

int fwnode_property_read_string(const struct fwnode_handle *node, const char *name,
                                const char **value)
{
    if (!fwnode_property_present(node, name)) {
        pr_debug("the device tree has no \"%s\"", name);
        return -EINVAL;
    }
    *value = kernel_host->property(kernel_host, name);
    return 0;
}

int kernel_read_numbers(const struct fwnode_handle *node, const char *name, void *values,
                        size_t size, size_t count)
{
    if (!fwnode_property_present(node, name)) {
        pr_debug("the device tree has no \"%s\"", name);
        return -EINVAL;
    }
    uint64_t numbers[MAX_PROPERTY_NUMBERS];
    const int found = kernel_host->property_numbers(kernel_host, name, numbers);
    if (found <= 0) {
        return found == 0 ? -ENODATA : -EPROTO;
    }
    if (strcmp(name, "link-frequencies") == 0) {
        tree.read_link_frequencies = true;
        kernel_watch(WISH_LINK_FREQUENCY, numbers[0]);
    } else if (strcmp(name, "clock-frequency") == 0) {
        kernel_watch(WISH_CLOCK, numbers[0]);
    }
    tree.read_endpoint |= strcmp(name, "data-lanes") == 0;
    if (values == NULL || count > (size_t)found) {
        return values == NULL ? found : -EOVERFLOW;
    }
    for (size_t i = 0; i < count; i++) {
        kernel_pack(numbers[i], (u8 *)values + i * size, size,
                    __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__);
    }
    return 0;
}

struct property *of_find_property(const struct device_node *node, const char *name, int *length)
{
    static struct property found;
    if (!of_property_present(node, name)) {
        return NULL;
    }
    const int count = of_property_count_u32_elems(node, name);
    found.length = max(count, 0) * (strcmp(name, "link-frequencies") == 0 ? 8 : 4);
    if (length != NULL) {
        *length = found.length;
    }
    return &found;
}

bool of_device_is_compatible(const struct device_node *node, const char *compatible)
{
    return node == &tree.node && strcasecmp(compatible, tree.compatible) == 0;
}

const struct of_device_id *of_match_node(const struct of_device_id *table,
                                         const struct device_node *node)
{
    for (; table != NULL && table->compatible[0] != '\0'; table++) {
        if (of_device_is_compatible(node, table->compatible)) {
            return table;
        }
    }
    return NULL;
}

const void *device_get_match_data(const struct device *dev)
{
    const struct of_device_id *id = of_match_device(dev->driver->of_match_table, dev);
    return id != NULL ? id->data : NULL;
}

struct fwnode_handle *fwnode_graph_get_next_endpoint(const struct fwnode_handle *node,
                                                     struct fwnode_handle *previous)
{
    return node == &tree.node.fwnode && previous == NULL ? &tree.endpoint.fwnode : NULL;
}

struct fwnode_handle *fwnode_graph_get_endpoint_by_id(const struct fwnode_handle *node, u32 port,
                                                      u32 endpoint, unsigned long flags)
{
    return port == 0 && endpoint == 0 ? fwnode_graph_get_next_endpoint(node, NULL) : NULL;
}

static enum v4l2_mbus_type bus_type_of(const struct fwnode_handle *node)
{
    /* By their numbers in the device-tree binding. */
    static const enum v4l2_mbus_type TYPES[] = {
        V4L2_MBUS_UNKNOWN,   V4L2_MBUS_CSI2_CPHY, V4L2_MBUS_CSI1, V4L2_MBUS_CCP2,
        V4L2_MBUS_CSI2_DPHY, V4L2_MBUS_PARALLEL,  V4L2_MBUS_BT656};
    u32 number = 0;
    if (fwnode_property_present(node, "bus-type")) {
        fwnode_property_read_u32(node, "bus-type", &number);
    }
    return number < ARRAY_SIZE(TYPES) ? TYPES[number] : V4L2_MBUS_INVALID;
}

int v4l2_fwnode_endpoint_parse(struct fwnode_handle *node, struct v4l2_fwnode_endpoint *endpoint)
{
    if (node == NULL) {
        return -EPROBE_DEFER;
    }
    const enum v4l2_mbus_type given = bus_type_of(node);
    if (endpoint->bus_type == V4L2_MBUS_UNKNOWN) {
        endpoint->bus_type = given != V4L2_MBUS_UNKNOWN ? given : V4L2_MBUS_CSI2_DPHY;
    } else if (given != V4L2_MBUS_UNKNOWN && given != endpoint->bus_type) {
        return -ENXIO;
    }
    if (endpoint->bus_type == V4L2_MBUS_PARALLEL || endpoint->bus_type == V4L2_MBUS_BT656) {
        fwnode_property_read_u8(node, "bus-width", &endpoint->bus.parallel.bus_width);
        fwnode_property_read_u8(node, "data-shift", &endpoint->bus.parallel.data_shift);
        return 0;
    }
    struct v4l2_mbus_config_mipi_csi2 *csi2 = &endpoint->bus.mipi_csi2;
    const int lanes = fwnode_property_count_u32(node, "data-lanes");
    if (lanes > 0) {
        csi2->num_data_lanes = min(lanes, V4L2_MBUS_CSI2_MAX_DATA_LANES);
        fwnode_property_read_u8_array(node, "data-lanes", csi2->data_lanes, csi2->num_data_lanes);
    }
    csi2->flags = fwnode_property_present(node, "clock-noncontinuous")
                      ? V4L2_MBUS_CSI2_NONCONTINUOUS_CLOCK
                      : 0;
    return 0;
}

int v4l2_fwnode_endpoint_alloc_parse(struct fwnode_handle *node,
                                     struct v4l2_fwnode_endpoint *endpoint)
{
    const int result = v4l2_fwnode_endpoint_parse(node, endpoint);
    const int count = fwnode_property_count_u64(node, "link-frequencies");
    if (result != 0 || count <= 0) {
        return result;
    }
    endpoint->link_frequencies = kcalloc((size_t)count, sizeof(u64), GFP_KERNEL);
    if (endpoint->link_frequencies == NULL) {
        return -ENOMEM;
    }
    endpoint->nr_of_link_frequencies = (unsigned int)count;
    return fwnode_property_read_u64_array(node, "link-frequencies", endpoint->link_frequencies,
                                          (size_t)count);
}

void v4l2_fwnode_endpoint_free(struct v4l2_fwnode_endpoint *endpoint)
{
    if (!IS_ERR_OR_NULL(endpoint)) {
        kfree(endpoint->link_frequencies);
        endpoint->link_frequencies = NULL;
    }
}

int v4l2_link_freq_to_bitmap(struct device *dev, const u64 *offered, unsigned int offered_count,
                             const s64 *supported, unsigned int supported_count,
                             unsigned long *bitmap)
{
    *bitmap = 0;
    for (unsigned int i = 0; i < supported_count && i < BITS_PER_LONG; i++) {
        kernel_host->wished(kernel_host, WISH_LINK_FREQUENCY, (u64)supported[i]);
        for (unsigned int j = 0; j < offered_count; j++) {
            *bitmap |= offered[j] == (u64)supported[i] ? BIT(i) : 0;
        }
    }
    if (*bitmap == 0) {
        dev_err(dev, "the driver supports none of the endpoint's link frequencies");
        return offered_count == 0 ? -ENODATA : -ENOENT;
    }
    return 0;
}

int v4l2_fwnode_device_parse(struct device *dev, struct v4l2_fwnode_device_properties *properties)
{
    u32 orientation = V4L2_FWNODE_PROPERTY_UNSET;
    u32 rotation = V4L2_FWNODE_PROPERTY_UNSET;
    const bool bad_orientation = device_property_read_u32(dev, "orientation", &orientation) == 0 &&
                                 orientation > V4L2_FWNODE_ORIENTATION_EXTERNAL;
    const bool bad_rotation =
        device_property_read_u32(dev, "rotation", &rotation) == 0 && rotation >= 360;
    *properties = (struct v4l2_fwnode_device_properties){orientation, rotation};
    return bad_orientation || bad_rotation
               ? dev_err_probe(dev, -EINVAL, "the orientation or the rotation is out of range")
               : 0;
}

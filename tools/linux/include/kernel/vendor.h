/* What the kernels of Raspberry Pi and Rockchip add. */
#ifndef KERNEL_VENDOR_H
#define KERNEL_VENDOR_H

#include "v4l2_subdev.h"

#define MEDIA_BUS_FMT_SENSOR_DATA 0x7002

#define RKMODULE_CAMERA_MODULE_INDEX "rockchip,camera-module-index"
#define RKMODULE_CAMERA_MODULE_FACING "rockchip,camera-module-facing"
#define RKMODULE_CAMERA_MODULE_NAME "rockchip,camera-module-name"
#define RKMODULE_CAMERA_LENS_NAME "rockchip,camera-module-lens-name"
#define RKMODULE_NAME_LEN 32

struct rkmodule_base_inf {
    char sensor[RKMODULE_NAME_LEN];
    char module[RKMODULE_NAME_LEN];
    char lens[RKMODULE_NAME_LEN];
};

struct rkmodule_inf {
    struct rkmodule_base_inf base;
};

enum rkmodule_hdr_mode { NO_HDR = 0, HDR_X2 = 5, HDR_X3 = 6 };
enum rkmodule_max_pad { PAD0, PAD1, PAD2, PAD3, PAD_MAX };

enum rkmodule_sync_mode { NO_SYNC_MODE, EXTERNAL_MASTER_MODE, INTERNAL_MASTER_MODE, SLAVE_MODE };

struct rkmodule_hdr_cfg {
    u32 hdr_mode;
    struct {
        u32 mode;
    } esp;
};

#define HDR_NORMAL_VC 0
#define OF_CAMERA_HDR_MODE "rockchip,camera-hdr-mode"

/* No ioctl is ever sent, so the commands only have to differ. */
#define RKMODULE_GET_MODULE_INFO _IOR('V', BASE_VIDIOC_PRIVATE + 0, struct rkmodule_inf)
#define RKMODULE_GET_HDR_CFG _IOR('V', BASE_VIDIOC_PRIVATE + 4, struct rkmodule_hdr_cfg)
#define RKMODULE_SET_HDR_CFG _IOW('V', BASE_VIDIOC_PRIVATE + 5, struct rkmodule_hdr_cfg)
#define RKMODULE_GET_SYNC_MODE _IOR('V', BASE_VIDIOC_PRIVATE + 21, u32)
#define RKMODULE_SET_SYNC_MODE _IOW('V', BASE_VIDIOC_PRIVATE + 22, u32)
#define PREISP_CMD_SET_HDRAE_EXP _IOW('V', BASE_VIDIOC_PRIVATE + 100, u32)
#define RKMODULE_SET_QUICK_STREAM _IOW('V', BASE_VIDIOC_PRIVATE + 10, u32)

#endif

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
enum { HDR_NORMAL_VC, HDR_LINE_CNT, HDR_ID_CODE };
enum { GAIN_MODE_LCG, GAIN_MODE_HCG };

#define OF_CAMERA_HDR_MODE "rockchip,camera-hdr-mode"
#define RKMODULE_CAMERA_SYNC_MODE "rockchip,camera-module-sync-mode"
#define RKMODULE_INTERNAL_MASTER_MODE "internal_master"
#define RKMODULE_EXTERNAL_MASTER_MODE "external_master"
#define RKMODULE_SLAVE_MODE "slave"

struct rkmodule_hdr_cfg {
    u32 hdr_mode;
    struct {
        u32 mode;
    } esp;
};

struct rkmodule_awb_cfg {
    u32 enable, golden_r_value, golden_b_value, golden_gr_value, golden_gb_value;
};

struct rkmodule_lsc_cfg {
    u32 enable;
};

struct rkmodule_channel_info {
    u32 index, vc, width, height, bus_fmt, data_type, data_bit;
};

struct preisp_hdrae_exp_s {
    u32 long_exp_reg, long_gain_reg, middle_exp_reg, middle_gain_reg, short_exp_reg, short_gain_reg;
    u8 long_cg_mode, middle_cg_mode, short_cg_mode;
};

/* No boot loader has started the sensor. */
enum rkisp_tb_state { RKISP_TB_RUN, RKISP_TB_OK, RKISP_TB_NG };
#define rkisp_tb_get_state() RKISP_TB_NG

/* No ioctl is ever sent, so the commands only have to differ. */
#define RKMODULE_GET_MODULE_INFO _IO('V', BASE_VIDIOC_PRIVATE + 0)
#define RKMODULE_AWB_CFG _IO('V', BASE_VIDIOC_PRIVATE + 1)
#define RKMODULE_LSC_CFG _IO('V', BASE_VIDIOC_PRIVATE + 2)
#define RKMODULE_GET_HDR_CFG _IO('V', BASE_VIDIOC_PRIVATE + 3)
#define RKMODULE_SET_HDR_CFG _IO('V', BASE_VIDIOC_PRIVATE + 4)
#define RKMODULE_SET_CONVERSION_GAIN _IO('V', BASE_VIDIOC_PRIVATE + 5)
#define RKMODULE_SET_QUICK_STREAM _IO('V', BASE_VIDIOC_PRIVATE + 6)
#define RKMODULE_GET_CHANNEL_INFO _IO('V', BASE_VIDIOC_PRIVATE + 7)
#define RKMODULE_GET_SYNC_MODE _IO('V', BASE_VIDIOC_PRIVATE + 8)
#define RKMODULE_SET_SYNC_MODE _IO('V', BASE_VIDIOC_PRIVATE + 9)
#define PREISP_CMD_SET_HDRAE_EXP _IO('V', BASE_VIDIOC_PRIVATE + 10)

#endif

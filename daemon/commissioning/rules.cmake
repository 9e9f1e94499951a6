tiltd_embed(tiltd_daemon_commissioning CalibrationPlateText
            ${PROJECT_SOURCE_DIR}/config/examples/calibration-plate.yaml)

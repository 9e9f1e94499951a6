tiltd_embed(tiltd_daemon CalibrationPlateText
            ${PROJECT_SOURCE_DIR}/config/examples/calibration-plate.yaml)

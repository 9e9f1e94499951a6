tiltd_embed(tiltd_daemon_service FirstRigKeys ${CMAKE_CURRENT_LIST_DIR}/first_rig_keys.txt)

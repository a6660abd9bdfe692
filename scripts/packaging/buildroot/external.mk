include $(BR2_EXTERNAL_PANEL_NOTEBOOK_PATH)/package/panel-notebook/panel-notebook.mk

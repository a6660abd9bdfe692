/* SPDX-License-Identifier: GPL-2.0 */
/* A drm_bridge, the same on every kernel. */
#ifndef VBOARD_BRIDGE_H
#define VBOARD_BRIDGE_H

#include <drm/drm_atomic_state_helper.h>
#include <drm/drm_bridge.h>

#ifdef ATTACH_TAKES_ENCODER
#define ATTACH_PARAMETERS \
	struct drm_bridge *bridge, struct drm_encoder *encoder, enum drm_bridge_attach_flags flags
#else
#define ATTACH_PARAMETERS struct drm_bridge *bridge, enum drm_bridge_attach_flags flags
#endif

#ifdef NB_HAS_drm_atomic_helper_bridge_create_state
#define FIRST_STATE_FUNC .atomic_create_state = drm_atomic_helper_bridge_create_state
#else
#define FIRST_STATE_FUNC .atomic_reset = drm_atomic_helper_bridge_reset
#endif

#define STATE_FUNCS								\
	FIRST_STATE_FUNC,							\
	.atomic_duplicate_state = drm_atomic_helper_bridge_duplicate_state,	\
	.atomic_destroy_state = drm_atomic_helper_bridge_destroy_state

#ifndef devm_drm_bridge_alloc
#define devm_drm_bridge_alloc(dev, type, member, bridge_funcs) ({		\
	type *container = devm_kzalloc(dev, sizeof(type), GFP_KERNEL);		\
										\
	if (container)								\
		container->member.funcs = bridge_funcs;				\
	container ?: ERR_PTR(-ENOMEM);						\
})
#else
#define BRIDGES_ARE_COUNTED
#endif

#endif

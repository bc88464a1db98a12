/* Linear elasticity of an isotropic solid, as a system for the displacement (ux, uy).
 *
 *     sigma = lambda tr(e) I + 2 mu e,   e = (grad u + grad u')/2 - thermal_strain I,   -div sigma = force
 *
 * e_zz is -thermal_strain in plane strain, what makes sigma_zz vanish in plane stress, and ux/x less the
 * thermal strain about an axis. There the equation for ux has sigma_zz/x more. */
#pragma once

#include "form/binder.h"

/* Whether the text uses a name that bind_material is yet to give. */
bool mentions_stress(const binder *b, span text);

/* Binds the stresses, and sets the binder's F and g without the force; unless that is done. */
strata_status bind_material(binder *b, const form_text *text);

/* That, and the force. `exact` may be NO_TERM. */
strata_status bind_elasticity(binder *b, const form_text *text, term exact);

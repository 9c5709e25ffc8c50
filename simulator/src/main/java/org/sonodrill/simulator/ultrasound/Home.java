package org.sonodrill.simulator.ultrasound;

import org.sonodrill.geometry.Frame;

/** The probe's frame at its planned pose, fixed to the patient. The tissue and its textures are laid out in it. */
interface Home extends Frame {}

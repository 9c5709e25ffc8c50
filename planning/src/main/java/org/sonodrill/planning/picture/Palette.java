package org.sonodrill.planning.picture;

import java.awt.Color;
import org.apiguardian.api.API;

/** One colour for each thing, in all pictures of a plan. */
@API(status = API.Status.INTERNAL)
public final class Palette {
    public static final Color BACKGROUND = new Color(0x20242b);
    public static final Color TARGET = new Color(0x4cd97b);
    public static final Color NEIGHBOUR = new Color(0x5aa9ff);
    public static final Color DRILL = new Color(0xffd23f);
    public static final Color SCREW = new Color(0xff7a59);
    public static final Color PROBE = new Color(0xe08cff);

    private Palette() {}
}

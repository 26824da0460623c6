"""One layout for other programs: a plan for CAD, and a spring table for frame analysis."""

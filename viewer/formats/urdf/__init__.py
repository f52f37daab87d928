"""ROS's robot descriptions: the visual shapes, with every joint at zero."""

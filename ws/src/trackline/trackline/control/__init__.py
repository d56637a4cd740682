"""From a timed track to throttle and rudder."""

"""Mean orbits in a zonal field, in variables that are regular for every bound orbit.

A *mean state* is six numbers. Take axes with x towards the mean position (the mean anomaly past
periapsis) and z along the angular momentum. The first two numbers are the eccentricity vector on
those axes, (e cos M, −e sin M). The other four are the quaternion, scalar first, that turns the
body's equatorial axes into them, scaled so that its squared length is the semi-major axis.
"""

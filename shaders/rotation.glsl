// Rodrigues' formula and the shortest turn between two directions, for GLSL 3.30 and later.
// Right-handed, in radians, with column vectors: turned = matrix * vector.
// Vectors may have any non-zero finite length. Paste this below your own version line.

vec3 rodriguesUnit(vec3 v) {
    // Dividing by the largest component first keeps the squares from overflowing or vanishing.
    vec3 size = abs(v);
    float largest = max(size.x, max(size.y, size.z));
    if (largest > 1e30) {  // its reciprocal may be flushed to zero
        v *= 1.0 / 65536.0;
        largest *= 1.0 / 65536.0;
    }
    return normalize(v / largest);
}

// c I + A + weight k k^T, where A v = cross(a, v). mat3() fills columns first.
mat3 rodriguesSum(float c, vec3 a, float weight, vec3 k) {
    return mat3(c, a.z, -a.y,
                -a.z, c, a.x,
                a.y, -a.x, c) + outerProduct(weight * k, k);
}

// Turns by `angle` about `axis`. Reduce the angle to [-pi, pi] before it becomes a float:
// at a million radians a float is wrong by 0.03.
mat3 axisAngleMatrix(vec3 axis, float angle) {
    vec3 k = rodriguesUnit(axis);
    float c = cos(angle);
    float s = sin(angle);
    return rodriguesSum(c, s * k, 1.0 - c, k);
}

// Takes the direction `source` to `target` by the shortest arc.
mat3 alignMatrix(vec3 source, vec3 target) {
    vec3 u = rodriguesUnit(source);
    vec3 d = rodriguesUnit(target);
    float c = dot(u, d);
    if (c >= 0.0) {
        vec3 a = cross(u, d);
        return rodriguesSum(c, a, 1.0 / (1.0 + c), a);
    }

    // Near opposite, cross(u, d) and 1 + c both cancel. u + d is exact there.
    vec3 a = cross(u, u + d);
    a -= dot(a, u) * u;
    // The threshold and the choice of half turn are the CPU's, so that both agree.
    vec3 lean = abs(u.y) < 0.875 ? vec3(0.0, 1.0, 0.0) : vec3(1.0, 0.0, 0.0);
    vec3 k = length(a) > 2.7183e-16 ? normalize(a) : lean;
    // An axis made of rounding noise is as good as any, once it is perpendicular to u.
    return rodriguesSum(c, a, 1.0 - c, normalize(k - dot(k, u) * u));
}

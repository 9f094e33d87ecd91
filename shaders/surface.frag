// An opaque surface in 3D. The lights turn with the camera. They change a colour by so little
// that it can still be found on the bar; the grid and the outlines tell the rest of the shape.
uniform mat3 rotation;
uniform vec3 eye_slope; // the direction to the eye is (gl_FragCoord.xy * z + xy, 1)
uniform vec3 level;     // the mean normal of open membranes, as the camera sees it; else 0
uniform float contrast; // of light and shade: 1 on a field's colours, or 0 for none
uniform float grid;     // how strong its lines are

in vec3 view_normal;
in vec3 in_grid;
in vec2 hidden_sky;

// The light is over the left shoulder, low enough to model a shallow sag.
const vec3 KEY = vec3(-0.52, 0.56, 0.645);
const vec3 KEY_HALFWAY = vec3(-0.287, 0.309, 0.907);

float grid_cover() {
#if defined(SPHERES) || defined(TUBES)
    // Meridians every 10 degrees, with the jump of the angle between two of them.
    float meridians = atan(in_grid.x, -in_grid.y) * 5.729578 + 0.5;
#ifdef SPHERES
    float parallels = atan(in_grid.z, length(in_grid.xy)) * 5.729578;
#else
    float parallels = in_grid.z;
#endif
    return max(ruling(meridians, 0.6), ruling(parallels + 0.5, 0.6));
#else
    return max(ruling(in_grid.x + 0.5, 0.6), ruling(in_grid.y + 0.5, 0.6));
#endif
}

#ifdef WRINKLES
in vec3 place;
in vec3 across_squares, across_products;

// In units of the scene. A membrane has no bending stiffness to set a wavelength, so this is only
// one that reads well. Waves keep their phase over one cell.
const float WAVELENGTH = 0.064, WAVE_CELL = 0.33;

// Phasor noise: waves across the wrinkles from the corners of a lattice, blended and then given
// one amplitude. Wrinkles fork where they fan out, and no global phase is needed. Gives the slope
// and the height.
vec4 find_wrinkle() {
    vec3 s = across_squares, p = across_products;
    mat3 tensor = mat3(s.x, p.x, p.z, p.x, s.y, p.y, p.z, p.y, s.z);
    vec3 across = tensor * (s.x > max(s.y, s.z) ? tensor[0] : s.y > s.z ? tensor[1] : tensor[2]);
    across *= inversesqrt(dot(across, across) + 1e-20);

    vec3 inside = fract(place / WAVE_CELL), weights = inside * inside * (3.0 - 2.0 * inside);
    // The wavelength wanders a little, or parallel wrinkles would all fork in rows.
    float wander = 1.0 + 0.1 * sin(dot(place, vec3(4.1, 6.3, 5.2)));
    vec3 turn = across * (wander * 6.283185 * WAVE_CELL / WAVELENGTH);
    // The sum over the corners is a product over the axes, of complex numbers.
    vec3 from_low = turn * inside, from_high = from_low - turn;
    vec3 re = mix(cos(from_low), cos(from_high), weights);
    vec3 im = mix(sin(from_low), sin(from_high), weights);
    vec2 wave = vec2(re.x * re.y - im.x * im.y, re.x * im.y + im.x * re.y);
    wave = vec2(wave.x * re.z - wave.y * im.z, wave.x * im.z + wave.y * re.z);
    float amount = smoothstep(0.15, 1.0, s.x + s.y + s.z);
    wave *= amount / (length(wave) + 0.25);
    return vec4(0.6 * wave.y * across, wave.x);
}
#endif

// Small slopes against the mean plane are lit as if they were steeper, as a map's hills are.
vec3 exaggerate(vec3 normal) {
    vec3 slope = dot(level, level) * normal - dot(normal, level) * level;
    return normalize(normal + slope * (2.0 / (1.0 + 9.0 * dot(slope, slope))));
}

float highlight(vec3 normal, vec3 halfway, float sharpness) {
    float cosine = max(dot(normal, halfway), 0.0);
    return cosine / (sharpness - sharpness * cosine + cosine); // Schlick's stand-in for a power
}

void main() {
    vec3 normal = view_normal * inversesqrt(max(dot(view_normal, view_normal), 1e-12));
    bool is_front = dot(normal, vec3(gl_FragCoord.xy * eye_slope.z + eye_slope.xy, 1.0)) > 0.0;
    float grazing = 1.0 - abs(normal.z);
    normal = exaggerate(normal);
    float relief = 0.0, lines = grid;
#ifdef WRINKLES
    vec4 wrinkle = find_wrinkle();
    normal = normalize(normal + rotation * wrinkle.xyz);
    relief = wrinkle.w; // troughs are darker, so wrinkles show along the light too
    lines *= 1.0 - 0.85 * min(across_squares.x + across_squares.y + across_squares.z, 1.0);
#endif
    normal = is_front ? normal : -normal;
    float hidden = 0.6 * (is_front ? hidden_sky.x : hidden_sky.y);

    float away = 1.0 - smoothstep(-0.25, 0.9, dot(normal, KEY));
    float shade = clamp(0.75 * away + 0.4 * grazing * grazing + hidden - 0.5 * relief, 0.0, 1.0);
    vec3 colour = with_contours(engrave(base_colour(), lines * grid_cover()));
    // Light colours are not brightened, or they would glare. Dimmed yellow would turn olive, and
    // pass for a lower value, so it keeps most of its red.
    float lift = 0.12 * (1.0 - smoothstep(0.6, 0.85, max(colour.r, max(colour.g, colour.b))));
    float yellow = smoothstep(0.55, 0.9, min(colour.r, colour.g) - 0.5 * colour.b);
    vec3 depth = (0.14 + lift) * vec3(1.0 - 0.55 * yellow, 1.0, 1.0);
    colour *= 1.0 + contrast * (lift - depth * shade) + 0.1 * min(relief, 0.0);
    // Dark colours have no room for shade, and get a sheen instead.
    float sheen = 0.045 * contrast * highlight(normal, KEY_HALFWAY, 9.0) + 0.06 * relief;
    pixel = vec4(mix(colour, vec3(1.0), sheen * (1.0 - yellow)), 1.0) * plain.a;
}

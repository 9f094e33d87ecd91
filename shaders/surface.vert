uniform mat4 projection;
uniform mat3 rotation;
uniform float symbol_size;
uniform float steepest; // an arrow that points nearer to the eye than this cosine would be a dot

layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in float value;
layout(location = 3) in vec3 material; // the undeformed place, in cells of the grid
layout(location = 4) in vec2 shade;
layout(location = 5) in vec3 along; // the wrinkles, either way; or the arrow

out vec3 view_normal;
out float field;
out vec3 in_grid;
out vec2 hidden_sky;
#ifdef WRINKLES
out vec3 place;
out vec3 across_squares, across_products; // a tensor, since vectors of either sign would cancel
#endif

void main() {
    gl_Position = projection * vec4(position, 1.0);
    if (abs((rotation * along).z) > steepest)
        gl_Position = vec4(2.0, 2.0, 2.0, 1.0);
    view_normal = rotation * normal;
    field = value;
    in_grid = material;
    hidden_sky = shade;
#ifdef WRINKLES
    vec3 across = cross(normal, along);
    place = position / symbol_size;
    across_squares = across * across;
    across_products = across * across.yzx;
#endif
}

#include "gl.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define GL_GLEXT_PROTOTYPES
#include <GL/osmesa.h>

enum { MAX_TEXTURES = 12 };

/* Mesa keeps memory until the process ends. These exist only under LeakSanitizer. */
void lsan_disable(void) __asm__("__lsan_disable") __attribute__((weak));
void lsan_enable(void) __asm__("__lsan_enable") __attribute__((weak));

static const char vertex_source[] = "#version 330\n"
                                    "out vec2 uv;\n"
                                    "void main() {\n"
                                    "    uv = vec2(gl_VertexID & 1, gl_VertexID >> 1) * 2.0;\n"
                                    "    gl_Position = vec4(uv * 2.0 - 1.0, 0.0, 1.0);\n"
                                    "}\n";

static const char fragment_head[] =
    "#version 330\n"
    "in vec2 uv;\n"
    "out vec4 result;\n"
    "uniform sampler2D plane0, plane1, plane2, plane3, plane4, plane5, plane6, plane7;\n"
    "uniform sampler2D plane8, plane9, plane10, plane11;\n";

static bool create_context(void)
{
    static const int attributes[] = {OSMESA_PROFILE,
                                     OSMESA_CORE_PROFILE,
                                     OSMESA_CONTEXT_MAJOR_VERSION,
                                     3,
                                     OSMESA_CONTEXT_MINOR_VERSION,
                                     3,
                                     0};
    static GLubyte frame[4];
    /* softpipe filters in floats, where llvmpipe takes 8-bit short cuts, and compiles nothing. */
    setenv("GALLIUM_DRIVER", "softpipe", 1);
    OSMesaContext context = OSMesaCreateContextAttribs(attributes, NULL);
    if (!context || !OSMesaMakeCurrent(context, frame, GL_UNSIGNED_BYTE, 1, 1)) {
        fputs("OSMesa has no OpenGL 3.3 context\n", stderr);
        return false;
    }
    GLuint vertices;
    glGenVertexArrays(1, &vertices);
    glBindVertexArray(vertices);
    glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
    return true;
}

static bool enter_mesa(void)
{
    if (lsan_disable)
        lsan_disable();
    return OSMesaGetCurrentContext() || create_context();
}

static bool leave_mesa(bool succeeded)
{
    GLenum error = succeeded ? glGetError() : GL_NO_ERROR;
    if (error != GL_NO_ERROR)
        fprintf(stderr, "OpenGL error 0x%x\n", error);
    if (lsan_enable)
        lsan_enable();
    return succeeded && error == GL_NO_ERROR;
}

static GLuint upload(const gl_texture *texture)
{
    const lm_storage_info *storage = texture->storage;
    GLuint name;
    glGenTextures(1, &name);
    glBindTexture(GL_TEXTURE_2D, name);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
    if (!storage) {
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA32F, texture->width, texture->height, 0, GL_RGBA,
                     GL_FLOAT, texture->blocks);
    } else if (storage->gl_type) {
        glTexImage2D(GL_TEXTURE_2D, 0, (GLint)storage->gl_internal_format, texture->width,
                     texture->height, 0, storage->gl_format, storage->gl_type, texture->blocks);
    } else {
        uint32_t columns = ((uint32_t)texture->width - 1) / storage->block_width + 1;
        uint32_t rows = ((uint32_t)texture->height - 1) / storage->block_height + 1;
        glCompressedTexImage2D(GL_TEXTURE_2D, 0, storage->gl_internal_format, texture->width,
                               texture->height, 0, (GLsizei)(columns * rows * storage->block_bytes),
                               texture->blocks);
    }
    return name;
}

static bool attach_shader(GLuint program, GLenum stage, const char *const *parts, int count)
{
    GLuint shader = glCreateShader(stage);
    GLint compiled;
    glShaderSource(shader, count, parts, NULL);
    glCompileShader(shader);
    glGetShaderiv(shader, GL_COMPILE_STATUS, &compiled);
    if (!compiled) {
        char log[2048];
        glGetShaderInfoLog(shader, sizeof log, NULL, log);
        for (int n = 0; n < count; n++)
            fputs(parts[n], stderr);
        fputs(log, stderr);
    }
    glAttachShader(program, shader);
    glDeleteShader(shader);
    return compiled;
}

static bool use_program(GLuint program, const gl_pass *pass)
{
    const char *vertex[] = {vertex_source};
    const char *fragment[] = {fragment_head, pass->functions ? pass->functions : "",
                              "\nvoid main() { result = ", pass->expression, "; }\n"};
    if (!attach_shader(program, GL_VERTEX_SHADER, vertex, 1) ||
        !attach_shader(program, GL_FRAGMENT_SHADER, fragment, 5))
        return false;
    glLinkProgram(program);
    glUseProgram(program);
    for (int n = 0; n < pass->texture_count; n++) {
        char sampler[] = {'p', 'l', 'a', 'n', 'e', (char)('0' + n), 0};
        glUniform1i(glGetUniformLocation(program, sampler), n);
    }
    for (int n = 0; n < pass->uniform_count; n++)
        glUniform1f(glGetUniformLocation(program, pass->uniforms[n].name), pass->uniforms[n].value);
    return true;
}

static void draw_and_read(int width, int height, float *rgba)
{
    GLuint frame, target;
    glGenRenderbuffers(1, &target);
    glBindRenderbuffer(GL_RENDERBUFFER, target);
    glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA32F, width, height);
    glGenFramebuffers(1, &frame);
    glBindFramebuffer(GL_FRAMEBUFFER, frame);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, target);
    glViewport(0, 0, width, height);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    glReadPixels(0, 0, width, height, GL_RGBA, GL_FLOAT, rgba);
    glDeleteFramebuffers(1, &frame);
    glDeleteRenderbuffers(1, &target);
}

bool gl_has_storage(const lm_storage_info *storage)
{
    bool is_hdr_astc = strstr(storage->id, "astc") && (storage->flags & LM_STORAGE_FLOAT);
    return !is_hdr_astc && strcmp(storage->id, "pvrtc") != 0;
}

bool gl_decode(const gl_texture *texture, float *rgba)
{
    if (!enter_mesa())
        return leave_mesa(false);
    GLuint name = upload(texture);
    glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_FLOAT, rgba);
    glDeleteTextures(1, &name);
    return leave_mesa(true);
}

bool gl_draw(const gl_pass *pass, int width, int height, float *rgba)
{
    if (!enter_mesa() || pass->texture_count > MAX_TEXTURES)
        return leave_mesa(false);
    GLuint names[MAX_TEXTURES], program = glCreateProgram();
    for (int n = 0; n < pass->texture_count; n++) {
        glActiveTexture(GL_TEXTURE0 + (GLenum)n);
        names[n] = upload(&pass->textures[n]);
    }
    bool is_built = use_program(program, pass);
    if (is_built)
        draw_and_read(width, height, rgba);
    glUseProgram(0);
    glDeleteProgram(program);
    glDeleteTextures(pass->texture_count, names);
    return leave_mesa(is_built);
}

// Compresses a whole lightmap on all cores, to bytes that a GPU takes as they are.
using System;
using System.Collections.Generic;
using System.Linq;
using System.Runtime.ExceptionServices;
using System.Threading;
using System.Threading.Tasks;

namespace Lmcodec
{
    public sealed class CompressedTexture
    {
        public string Name { get; internal set; }
        public StorageInfo Storage { get; internal set; }
        public int Width { get; internal set; }
        public int Height { get; internal set; }

        /// <summary>The blocks of each mip level, in the GPU's order.</summary>
        public List<byte[]> Levels { get; } = new List<byte[]>();
    }

    public sealed class CompressedLightmap
    {
        /// <summary>The decode parameters, as JSON.</summary>
        public string Parameters { get; internal set; }

        /// <summary>One texture, or those of a set.</summary>
        public CompressedTexture[] Textures { get; internal set; }

        /// <summary>The texels of level 0 that were brighter than the format can hold.</summary>
        public long ClippedTexels { get; internal set; }
    }

    public static class Compressor
    {
        const int StripRows = 32;

        /// <param name="inputs">In the order of Codec.Inputs. A plain lightmap is one RGB or RGBA picture.</param>
        /// <param name="mips">Adds all mip levels, to a plain lightmap whose sides are powers of two.</param>
        public static CompressedLightmap Compress(
            Plugin plugin, EncoderSettings settings, Picture[] inputs, bool mips = false)
        {
            if (inputs == null || inputs.Length == 0 || inputs[0] == null)
                throw new ArgumentException("there is no picture to compress");
            int width = inputs[0].Width, height = inputs[0].Height;
            if (inputs.Any(input => input != null && (input.Width != width || input.Height != height)))
                throw new ArgumentException($"the pictures are not all {width}x{height}");

            using (Codec encoder = plugin.OpenEncoder(settings, width, height))
            {
                int levels = mips ? Mips.LevelCount(encoder) : 1;
                Tile first = encoder.WholeLevel();
                first.Inputs = inputs;
                if (encoder.Info.WantsAnalysis)
                    InStrips(encoder, first, encoder.AnalyseTile);
                encoder.FinishAnalysis();

                CompressedLightmap lightmap = new CompressedLightmap { Parameters = encoder.ParametersJson() };
                for (int level = 0; level < levels; level++)
                {
                    if (level > 0)
                        inputs = Mips.NextLevel(encoder, level - 1, inputs);
                    AddLevel(lightmap, encoder, level, inputs);
                }
                return lightmap;
            }
        }

        static void AddLevel(CompressedLightmap lightmap, Codec encoder, int level, Picture[] inputs)
        {
            Tile whole = encoder.WholeLevel(level);
            whole.Inputs = inputs;
            whole.Planes = encoder.NewPlanes(level);
            long clipped = 0;
            InStrips(encoder, whole, strip => Interlocked.Add(ref clipped, encoder.EncodeTile(strip).ClippedTexels));
            if (level == 0)
            {
                lightmap.ClippedTexels = clipped;
                lightmap.Textures = Array.ConvertAll(whole.Planes, plane => new CompressedTexture
                {
                    Name = plane.Name,
                    Storage = plane.Storage,
                    Width = plane.Width,
                    Height = plane.Height
                });
            }
            for (int i = 0; i < whole.Planes.Length; i++)
                lightmap.Textures[i].Levels.Add(InGpuOrder(encoder, i, level, whole.Planes[i]));
        }

        static void InStrips(Codec codec, Tile whole, Action<Tile> work)
        {
            int step = codec.Info.TileHeight;
            int rows = (StripRows + step - 1) / step * step;
            try
            {
                Parallel.For(0, (whole.Height + rows - 1) / rows, index =>
                {
                    Tile strip = whole;
                    strip.Y = index * rows;
                    strip.Height = Math.Min(rows, whole.Height - strip.Y);
                    work(strip);
                });
            }
            catch (AggregateException failures)
            {
                ExceptionDispatchInfo.Capture(failures.InnerException).Throw();
            }
        }

        static byte[] InGpuOrder(Codec codec, int index, int level, Plane plane)
        {
            if (!plane.Storage.Flags.HasFlag(StorageFlags.Morton))
                return plane.Blocks;
            int size = plane.Storage.BlockBytes;
            byte[] ordered = new byte[plane.Blocks.Length];
            for (int row = 0; row < plane.Rows; row++)
                for (int column = 0; column < plane.Columns; column++)
                    Array.Copy(plane.Blocks, (row * plane.Columns + column) * size, ordered,
                               codec.BlockPosition(index, level, column, row) * size, size);
            return ordered;
        }
    }
}

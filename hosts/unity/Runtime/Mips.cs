// lmconvert's mip filter, for the sizes that Unity bakes: a box in linear light, weighted by coverage.
using System;

namespace Lmcodec
{
    internal static class Mips
    {
        const int Rgba = 4, Coverage = 3;

        // Source texels around a box: those under the mip texels that touch it.
        const int NeighbourReach = 2;

        public static int LevelCount(Codec encoder)
        {
            if (encoder.Info.Layout != "plain" || !IsPowerOfTwo(encoder.Width) || !IsPowerOfTwo(encoder.Height))
                throw new ArgumentException(
                    "mips need a plain lightmap whose sides are powers of two; lmconvert --mips takes any");
            int count = 1;
            while (Math.Max(encoder.Width, encoder.Height) >> count > 0)
                count++;
            return count;
        }

        /// <summary>The encoder's inputs for the level after the given one: light, and a mask.</summary>
        public static Picture[] NextLevel(Codec encoder, int level, Picture[] inputs)
        {
            Tile above = encoder.WholeLevel(level), next = encoder.WholeLevel(level + 1);
            Picture source = new Picture(above.Width, above.Height, Rgba);
            above.Inputs = inputs;
            above.Outputs = new Picture[] { source };
            encoder.ReferenceTile(above);

            float[] light = new float[next.Width * next.Height * 3], mask = new float[next.Width * next.Height];
            float[] mean = new float[Rgba];
            for (int y = 0, texel = 0; y < next.Height; y++)
                for (int x = 0; x < next.Width; x++, texel++)
                {
                    mask[texel] = Average(source, x, y, 0, true, mean);
                    // Beside a chart a texel takes the chart's colour, since the sampler will blend it in.
                    if (mask[texel] == 0 && Average(source, x, y, NeighbourReach, true, mean) == 0)
                        Average(source, x, y, 0, false, mean);
                    Array.Copy(mean, 0, light, texel * 3, 3);
                }

            return encoder.Inputs().ConvertAll(input =>
                input.Flags.HasFlag(ImageFlags.Coverage) ? new Picture(next.Width, next.Height, 1, mask)
                : input.Flags.HasFlag(ImageFlags.Light) ? new Picture(next.Width, next.Height, 3, light)
                : null).ToArray();
        }

        static bool IsPowerOfTwo(int side) => (side & (side - 1)) == 0;

        // Fills in the mean light under a mip texel, and returns the mean coverage.
        static float Average(Picture source, int x, int y, int reach, bool byCoverage, float[] mean)
        {
            float[] samples = (float[])source.Samples;
            float total = 0;
            int count = 0;
            Array.Clear(mean, 0, mean.Length);
            for (int row = Math.Max(0, 2 * y - reach); row < Math.Min(source.Height, 2 * y + 2 + reach); row++)
                for (int column = Math.Max(0, 2 * x - reach); column < Math.Min(source.Width, 2 * x + 2 + reach);
                     column++, count++)
                {
                    int at = (row * source.Width + column) * Rgba;
                    float weight = byCoverage ? samples[at + Coverage] : 1;
                    total += weight;
                    for (int c = 0; c < Coverage; c++)
                        mean[c] += weight * samples[at + c];
                }
            for (int c = 0; c < Coverage && total > 0; c++)
                mean[c] /= total;
            return total / count;
        }
    }
}

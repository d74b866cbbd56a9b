// The buffers of a tile call. Each checks its size, so the plugin never leaves a managed array.
using System;
using System.Linq;

namespace Lmcodec
{
    /// <summary>The texels of a whole level, packed in rows. Row 0 is the first in GPU memory.</summary>
    public sealed class Picture
    {
        readonly SampleType type;

        public Picture(int width, int height, int channels)
            : this(width, height, channels, new float[checked(width * height * channels)]) { }

        public Picture(int width, int height, int channels, float[] samples)
            : this(width, height, channels, samples, SampleType.Float) { }

        public Picture(int width, int height, int channels, ushort[] halves)
            : this(width, height, channels, halves, SampleType.Half) { }

        Picture(int width, int height, int channels, Array samples, SampleType type)
        {
            if (width < 1 || height < 1 || channels < 1 || channels > 4)
                throw new ArgumentException($"a picture cannot be {width}x{height} with {channels} channels");
            if (samples == null || samples.LongLength != (long)width * height * channels)
                throw new ArgumentException(
                    $"{width}x{height} texels of {channels} channels are not {samples?.LongLength ?? 0} samples");
            Width = width;
            Height = height;
            Channels = channels;
            Samples = samples;
            this.type = type;
        }

        public int Width { get; }
        public int Height { get; }
        public int Channels { get; }

        /// <summary>A float[], or a ushort[] of half floats.</summary>
        public Array Samples { get; }

        internal IntPtr Window(Native call) => call.Copy(new Abi.Image
        {
            StructSize = Native.SizeOf<Abi.Image>(),
            Type = type,
            Data = call.Pin(Samples),
            Width = Width,
            Height = Height,
            Channels = Channels
        });
    }

    /// <summary>The blocks of one texture at one level, in rows. A codec's NewPlanes makes them.</summary>
    public sealed class Plane
    {
        internal Plane(PlaneInfo info, int levelWidth, int levelHeight)
        {
            Name = info.Name;
            Storage = info.Storage;
            Width = Math.Max(1, levelWidth >> info.SizeShift);
            Height = Math.Max(1, levelHeight >> info.SizeShift);
            Columns = Math.Max(Storage.MinBlocks, (Width + Storage.BlockWidth - 1) / Storage.BlockWidth);
            Rows = Math.Max(Storage.MinBlocks, (Height + Storage.BlockHeight - 1) / Storage.BlockHeight);
            Blocks = new byte[checked(Columns * Rows * Storage.BlockBytes)];
        }

        public string Name { get; }
        public StorageInfo Storage { get; }
        public int Width { get; }
        public int Height { get; }
        public int Columns { get; }
        public int Rows { get; }
        public byte[] Blocks { get; }

        internal IntPtr Window(Native call) => call.Copy(new Abi.Blocks
        {
            StructSize = Native.SizeOf<Abi.Blocks>(),
            Data = call.Pin(Blocks),
            Columns = Columns,
            Rows = Rows
        });
    }

    /// <summary>A rectangle of a level, and the buffers of a call. A list may hold nulls.</summary>
    public struct Tile
    {
        public int Level, Layer, X, Y, Width, Height;
        public Picture[] Inputs, Outputs;
        public Plane[] Planes;

        internal IntPtr Argument(Native call, IntPtr report) => call.Copy(new Abi.Tile
        {
            StructSize = Native.SizeOf<Abi.Tile>(),
            Level = Level,
            Layer = Layer,
            X = X,
            Y = Y,
            Width = Width,
            Height = Height,
            InputCount = Inputs?.Length ?? 0,
            PlaneCount = Planes?.Length ?? 0,
            OutputCount = Outputs?.Length ?? 0,
            Inputs = Windows(call, Inputs, picture => picture.Window(call)),
            Planes = Windows(call, Planes, plane => plane.Window(call)),
            Outputs = Windows(call, Outputs, picture => picture.Window(call)),
            Report = report
        });

        static IntPtr Windows<T>(Native call, T[] buffers, Func<T, IntPtr> window) where T : class =>
            buffers == null
                ? IntPtr.Zero
                : call.Pin(buffers.Select(buffer => buffer == null ? IntPtr.Zero : window(buffer)).ToArray());
    }
}

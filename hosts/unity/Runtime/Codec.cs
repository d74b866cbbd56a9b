// An open encoder or decoder, with a member for each call of lm_plugin.h.
using System;
using System.Collections.Generic;
using System.Runtime.InteropServices;

namespace Lmcodec
{
    /// <summary>Calls may run on many threads at once, but for FinishAnalysis.</summary>
    public sealed class Codec : IDisposable
    {
        readonly Abi.PluginV1 table;
        readonly Handle handle;

        internal Codec(Abi.PluginV1 table, IntPtr codec, int width, int height)
        {
            this.table = table;
            handle = new Handle(codec, table.Close);
            Width = width;
            Height = height;
        }

        public int Width { get; }
        public int Height { get; }

        public CodecInfo Info => Call((call, codec) =>
        {
            IntPtr info = call.Output<CodecInfo>();
            call.Check(table.CodecInfo(codec, info, call.Error));
            return Marshal.PtrToStructure<CodecInfo>(info);
        });

        public List<ImageInfo> Inputs() => ReadList<ImageInfo>(table.InputInfo);
        public List<PlaneInfo> Planes() => ReadList<PlaneInfo>(table.PlaneInfo);
        public List<ImageInfo> Outputs() => ReadList<ImageInfo>(table.OutputInfo);
        public List<OptionInfo> Options() => ReadList<OptionInfo>(table.OptionInfo);
        public List<Parameter> Parameters() => ReadList<Parameter>(table.ParameterInfo);

        public string ParametersJson() => ReadText(table.ParametersJson);

        /// <summary>The decode function, in "hlsl", "glsl" or "glsl-es".</summary>
        public string ShaderText(string language, ShaderFlags flags = 0)
        {
            using (Native name = new Native())
                return ReadText((IntPtr codec, IntPtr text, int capacity, out int length, IntPtr error) =>
                    table.ShaderText(codec, name.Utf8(language), flags, text, capacity, out length, error));
        }

        public long BlockPosition(int plane, int level, int column, int row) => Call((call, codec) =>
        {
            call.Check(table.BlockPosition(codec, plane, level, column, row, out long position, call.Error));
            return position;
        });

        /// <summary>A tile that covers a mip level, with no buffers yet.</summary>
        public Tile WholeLevel(int level = 0) =>
            new Tile { Level = level, Width = Math.Max(1, Width >> level), Height = Math.Max(1, Height >> level) };

        /// <summary>Room for the blocks of a mip level.</summary>
        public Plane[] NewPlanes(int level = 0)
        {
            Tile whole = WholeLevel(level);
            return Planes().ConvertAll(info => new Plane(info, whole.Width, whole.Height)).ToArray();
        }

        public void AnalyseTile(Tile tile) => Run(table.AnalyseTile, tile);
        public void FinishAnalysis() => Run(table.FinishAnalysis);
        public TileReport EncodeTile(Tile tile) => Run(table.EncodeTile, tile);
        public void ReferenceTile(Tile tile) => Run(table.ReferenceTile, tile);
        public void DecodeTile(Tile tile) => Run(table.DecodeTile, tile);
        public void SampleTile(Tile tile) => Run(table.SampleTile, tile);
        public void ResolveTile(Tile tile) => Run(table.ResolveTile, tile);

        /// <summary>Makes running and later tile calls fail with ErrorCancelled.</summary>
        public void Cancel() => Run(table.Cancel);

        /// <summary>Closes the codec once the calls that are running have returned.</summary>
        public void Dispose() => handle.Dispose();

        T Call<T>(Func<Native, IntPtr, T> body)
        {
            bool isHeld = false;
            try
            {
                handle.DangerousAddRef(ref isHeld);
                using (Native call = new Native())
                    return body(call, handle.DangerousGetHandle());
            }
            finally
            {
                if (isHeld)
                    handle.DangerousRelease();
            }
        }

        List<T> ReadList<T>(Abi.OwnedListCall function) => Call((call, codec) => call.ReadList<T>(function, codec));

        string ReadText(Abi.JsonCall function) => Call<string>((call, codec) =>
        {
            Status status = function(codec, IntPtr.Zero, 0, out int length, call.Error);
            if (status != Status.ErrorCapacity)
                call.Check(status);
            IntPtr text = call.Pin(new byte[length + 1]);
            call.Check(function(codec, text, length + 1, out length, call.Error));
            return new Text(text);
        });

        void Run(Abi.CodecCall function) => Call((call, codec) =>
        {
            call.Check(function(codec, call.Error));
            return true;
        });

        TileReport Run(Abi.StructCall function, Tile tile) => Call((call, codec) =>
        {
            CheckBlockSizes(tile.Planes);
            IntPtr report = call.Output<TileReport>();
            call.Check(function(codec, tile.Argument(call, report), call.Error));
            return Marshal.PtrToStructure<TileReport>(report);
        });

        // The plugin counts a window in blocks, so it would overrun a plane of smaller ones.
        void CheckBlockSizes(Plane[] planes)
        {
            if (planes == null)
                return;
            List<PlaneInfo> wanted = Planes();
            for (int i = 0; i < Math.Min(planes.Length, wanted.Count); i++)
                if (planes[i] != null && planes[i].Storage.BlockBytes != wanted[i].Storage.BlockBytes)
                    throw new ArgumentException(
                        $"plane {i} is {planes[i].Storage.VkName}, not {wanted[i].Storage.VkName}");
        }

        sealed class Handle : SafeHandle
        {
            readonly Abi.CodecCall close;

            public Handle(IntPtr codec, Abi.CodecCall close) : base(IntPtr.Zero, true)
            {
                this.close = close;
                SetHandle(codec);
            }

            public override bool IsInvalid => handle == IntPtr.Zero;

            protected override bool ReleaseHandle() => close(handle, IntPtr.Zero) == Status.Ok;
        }
    }
}

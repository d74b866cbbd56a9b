// The types of lm_plugin.h, member for member. The header says what each one means.
// Its structs grow only at the end, so these work with every later plugin.
using System;
using System.Runtime.InteropServices;

// The plugin fills in fields, which the compiler cannot see.
#pragma warning disable 649

namespace Lmcodec
{
    public enum Status
    {
        Ok, End, ErrorArgument, ErrorRequest, ErrorUnsupported, ErrorParameters, ErrorState,
        ErrorMemory, ErrorCancelled, ErrorCapacity
    }

    public enum Tier : uint { Low, Normal, High }

    public enum ValueKind : uint { Number, Choice }

    public enum SampleType : uint { Float, Half }

    [Flags]
    public enum StorageFlags : uint { Srgb = 1, Float = 2, Bytes = 4, Morton = 8, SquareOnApple = 16 }

    [Flags]
    public enum FormatFlags : uint { Filterable = 1, PowerOfTwo = 2, ApronWraps = 4, LossyOk = 8, Rare = 16 }

    [Flags]
    public enum ImageFlags : uint { Optional = 1, Light = 2, Vector = 4, Coverage = 8, Signed = 16 }

    [Flags]
    public enum GraphicsApis : uint { Direct3d = 1, Webgl = 2, Webgpu = 4, Metal = 8, Vulkan = 16, Opengl = 32 }

    [Flags]
    public enum Findings : uint { AlphaIgnored = 1, AlphaDoubtful = 2 }

    [Flags]
    public enum DecodeFlags : uint { LightOnly = 1 }

    [Flags]
    public enum ShaderFlags : uint { Uniforms = 1 }

    public struct PlatformInfo
    {
        internal uint StructSize;
        public Tier DefaultTier;
        public Text Id, Label;
        [MarshalAs(UnmanagedType.ByValArray, SizeConst = 3)]
        internal Text[] TierFormats;
        public GraphicsApis Apis;
        internal uint Reserved;

        public string FormatOf(Tier tier) => TierFormats[(int)tier];
    }

    public struct StorageSample
    {
        public ushort BitOffset;
        public byte BitLength, ChannelType;
        public uint Lower, Upper;
    }

    public struct StorageInfo
    {
        internal uint StructSize;
        public StorageFlags Flags;
        public Text Id, VkName;
        public uint VkFormat, DxgiFormat, DdsFourCc, GlInternalFormat, GlFormat, GlType;
        public int BlockWidth, BlockHeight, BlockBytes, MinBlocks, Channels, TypeSize;
        public uint ColorModel;
        internal int SampleCount;
        internal IntPtr samples;

        public StorageSample[] Samples => Native.ReadArray<StorageSample>(samples, SampleCount);
    }

    public struct FormatInfo
    {
        internal uint StructSize;
        public FormatFlags Flags;
        public Text Id, Encoding, Help;
        internal IntPtr storage;
        public int PlaneCount;
        public float BitsPerTexel;
        public int TileWidth, TileHeight, Apron, MinSide;

        public StorageInfo Storage => Marshal.PtrToStructure<StorageInfo>(storage);
    }

    public struct LayoutInfo
    {
        internal uint StructSize;
        internal int SourceCount;
        public Text Id, Help;
        internal IntPtr sources;

        public Text[] Sources => Native.ReadArray<Text>(sources, SourceCount);
    }

    public struct CodecInfo
    {
        internal uint StructSize;
        public FormatFlags Flags;
        public Text Format, Layout, Source, Cpu;
        public int InputCount, PlaneCount, OutputCount, TileWidth, TileHeight, Apron;
        public bool WantsAnalysis;
        public float BitsPerTexel, MaxLight;
        internal uint Reserved;
        public float Exposure;
        public Findings Findings;
        public float BlendGamma;
        internal uint ReservedToo;
    }

    public struct ImageInfo
    {
        internal uint StructSize;
        public ImageFlags Flags;
        public Text Name, ChannelNames;
    }

    public struct PlaneInfo
    {
        internal uint StructSize;
        public int SizeShift;
        public Text Name;
        internal IntPtr storage;
        public int BlockApron;
        internal uint Reserved;
        public Text AlphaName;

        public StorageInfo Storage => Marshal.PtrToStructure<StorageInfo>(storage);
    }

    public struct OptionInfo
    {
        internal uint StructSize;
        public ValueKind Type;
        public Text Key, Label, Help, DefaultValue;
        internal IntPtr choices;
        internal int ChoiceCount;
        internal uint Reserved;
        public double Minimum, Maximum;

        public Text[] Choices => Native.ReadArray<Text>(choices, ChoiceCount);
    }

    public struct Parameter
    {
        internal uint StructSize;
        public ValueKind Type;
        public Text Key, Choice;
        public double Number;
    }

    public struct TileReport
    {
        internal uint StructSize, Reserved;
        public long NanSamples, NegativeSamples, OverflowedSamples, CoveredTexels, ClippedTexels;
    }
}

namespace Lmcodec.Abi
{
    internal struct Error
    {
        public uint StructSize;
        public Status Status;
        [MarshalAs(UnmanagedType.ByValArray, SizeConst = 1016)]
        public byte[] Message;
    }

    internal struct Option
    {
        public IntPtr Key, Value;
    }

    internal struct EncoderRequest
    {
        public uint StructSize;
        public int Width, Height, Layers;
        public IntPtr Format, Platform, Layout, Source, Parameters, Allocator, Options;
        public int OptionCount;
        public uint Reserved;
    }

    internal struct DecoderRequest
    {
        public uint StructSize;
        public int Width, Height;
        public uint VkFormat;
        public IntPtr Parameters, Allocator;
        public DecodeFlags Flags;
        public uint Reserved;
    }

    internal struct Image
    {
        public uint StructSize;
        public SampleType Type;
        public IntPtr Data;
        public long PixelStride, RowStride;
        public int X, Y, Width, Height, Channels;
        public uint Reserved;
    }

    internal struct Blocks
    {
        public uint StructSize, Reserved;
        public IntPtr Data;
        public long RowStride;
        public int Column, Row, Columns, Rows;
    }

    internal struct Tile
    {
        public uint StructSize;
        public int Level, Layer, X, Y, Width, Height, InputCount, PlaneCount, OutputCount;
        public IntPtr Inputs, Planes, Outputs, Report;
    }

    internal struct PluginV1
    {
        public uint StructSize, Version;
        public Text Release;
        public ExtensionCall GetExtension;
        public ListCall PlatformInfo;
        public OwnedListCall FormatInfo;
        public ListCall LayoutInfo, StorageInfo;
        public PaddedSizeCall PaddedSize;
        public OpenCall OpenEncoder, OpenDecoder;
        public CodecCall Cancel, Close;
        public StructCall CodecInfo;
        public OwnedListCall InputInfo, PlaneInfo, OutputInfo, OptionInfo;
        public BlockPositionCall BlockPosition;
        public StructCall AnalyseTile;
        public CodecCall FinishAnalysis;
        public OwnedListCall ParameterInfo;
        public JsonCall ParametersJson;
        public ShaderCall ShaderText;
        public StructCall EncodeTile, ReferenceTile, DecodeTile, SampleTile, ResolveTile;
    }

    [UnmanagedFunctionPointer(CallingConvention.Cdecl)]
    internal delegate Status ExtensionCall(IntPtr name, out IntPtr table, IntPtr error);

    [UnmanagedFunctionPointer(CallingConvention.Cdecl)]
    internal delegate Status ListCall(int index, IntPtr entry, IntPtr error);

    // The owner is a codec, or for formats a platform's name.
    [UnmanagedFunctionPointer(CallingConvention.Cdecl)]
    internal delegate Status OwnedListCall(IntPtr owner, int index, IntPtr entry, IntPtr error);

    [UnmanagedFunctionPointer(CallingConvention.Cdecl)]
    internal delegate Status PaddedSizeCall(IntPtr request, out int width, out int height, IntPtr error);

    [UnmanagedFunctionPointer(CallingConvention.Cdecl)]
    internal delegate Status OpenCall(IntPtr request, out IntPtr codec, IntPtr error);

    [UnmanagedFunctionPointer(CallingConvention.Cdecl)]
    internal delegate Status CodecCall(IntPtr codec, IntPtr error);

    [UnmanagedFunctionPointer(CallingConvention.Cdecl)]
    internal delegate Status StructCall(IntPtr codec, IntPtr argument, IntPtr error);

    [UnmanagedFunctionPointer(CallingConvention.Cdecl)]
    internal delegate Status BlockPositionCall(
        IntPtr codec, int plane, int level, int column, int row, out long position, IntPtr error);

    [UnmanagedFunctionPointer(CallingConvention.Cdecl)]
    internal delegate Status JsonCall(IntPtr codec, IntPtr text, int capacity, out int length, IntPtr error);

    [UnmanagedFunctionPointer(CallingConvention.Cdecl)]
    internal delegate Status ShaderCall(
        IntPtr codec, IntPtr language, ShaderFlags flags, IntPtr text, int capacity, out int length,
        IntPtr error);
}

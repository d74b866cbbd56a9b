// As much of Unity as the package's menu touches, kept in memory. The signatures follow Unity's
// scripting reference; the behaviour is only what the tests need.
using System;
using System.Collections.Generic;
using System.Linq;

namespace UnityEngine
{
    public enum ColorSpace { Gamma, Linear }
    public enum FindObjectsSortMode { None }
    public enum FilterMode { Point, Bilinear }
    public enum TextureWrapMode { Repeat, Clamp }

    public enum TextureFormat
    {
        RGBAFloat, RGB9e5Float, RGB565, BC6H, DXT5, ETC_RGB4, ETC2_RGBA8, ASTC_6x6, ASTC_HDR_6x6
    }

    public class Object
    {
        public string name;
        public Dictionary<string, object> Fields = new Dictionary<string, object>();

        public static void DestroyImmediate(Object target) { }
        public static T[] FindObjectsByType<T>(FindObjectsSortMode sortMode) => new T[0];
    }

    public struct Vector4
    {
        public Vector4(float x, float y, float z, float w) { }

        public static Vector4 Scale(Vector4 a, Vector4 b) => a;
    }

    public class Renderer : Object
    {
        public int lightmapIndex;
        public Vector4 lightmapScaleOffset;
    }

    public class LightingDataAsset : Object { }

    public class Texture2D : Object
    {
        public int width, height, mipmapCount;
        public TextureFormat format;
        public FilterMode filterMode;
        public TextureWrapMode wrapMode;
        public bool IsLinear;
        public byte[][] Levels;

        public Texture2D(int width, int height, TextureFormat textureFormat, int mipCount, bool linear)
        {
            this.width = width;
            this.height = height;
            format = textureFormat;
            mipmapCount = mipCount;
            IsLinear = linear;
            Levels = new byte[mipCount][];
            Fields["m_LightmapFormat"] = 0;
            Fields["m_IsReadable"] = true;
        }

        public void SetPixelData(byte[] data, int mipLevel) => Levels[mipLevel] = data;

        public List<float> GetPixelData<T>(int mipLevel) => Driver.Floats(Levels[mipLevel]).ToList();

        public void Apply(bool updateMipmaps) { }

        // In place of an EXR file: a square of RGBA floats.
        public bool LoadImage(byte[] data)
        {
            width = height = (int)Math.Sqrt(data.Length / 16);
            Levels[0] = data;
            return width > 0;
        }
    }

    public class LightmapData
    {
        public Texture2D lightmapColor;
    }

    public static class LightmapSettings
    {
        public static LightmapData[] lightmaps;
    }

    public static class Debug
    {
        public static void LogError(string message) => Console.WriteLine("error " + message);
        public static void LogWarning(string message) => Console.WriteLine("warning " + message);
    }
}

namespace UnityEditor
{
    using Object = UnityEngine.Object;

    public enum InspectorMode { DebugInternal }

    public class MenuItem : Attribute
    {
        public MenuItem(string itemName) { }
    }

    public static class PlayerSettings
    {
        public static UnityEngine.ColorSpace colorSpace;
    }

    public static class Lightmapping
    {
        public static UnityEngine.LightingDataAsset lightingDataAsset;
    }

    public static class EditorUtility
    {
        public static void DisplayProgressBar(string title, string info, float progress) { }
        public static void ClearProgressBar() { }

        public static void CopySerialized(Object source, Object dest)
        {
            foreach (var field in source.GetType().GetFields())
                field.SetValue(dest, field.GetValue(source));
        }
    }

    public static class AssetDatabase
    {
        static readonly Dictionary<string, Object> Assets = new Dictionary<string, Object>();

        public static void CreateAsset(Object asset, string path) => Assets.Add(path, asset);
        public static string GetAssetPath(Object asset) => Assets.First(each => each.Value == asset).Key;
        public static void SaveAssets() { }

        public static T LoadAssetAtPath<T>(string path) where T : Object =>
            Assets.TryGetValue(path, out Object asset) ? (T)asset : null;
    }

    // As in Unity, edits reach the object only when they are applied.
    public class SerializedObject
    {
        public readonly List<Action> Edits = new List<Action>();
        readonly Object target;

        public SerializedObject(Object target)
        {
            this.target = target;
        }

        public SerializedProperty FindProperty(string name) => new SerializedProperty(this, target.Fields, name);
        public void ApplyModifiedProperties() => Edits.ForEach(edit => edit());
        public void ApplyModifiedPropertiesWithoutUndo() => ApplyModifiedProperties();
    }

    // An array's elements are its fields "0", "1" and so on.
    public class SerializedProperty
    {
        readonly SerializedObject owner;
        readonly Dictionary<string, object> fields;
        readonly string name;

        public SerializedProperty(SerializedObject owner, Dictionary<string, object> fields, string name)
        {
            this.owner = owner;
            this.fields = fields;
            this.name = name;
        }

        public int arraySize => Members.Count;
        public int intValue { get => (int)fields[name]; set => Edit(value); }
        public bool boolValue { set => Edit(value); }
        public Object objectReferenceValue { get => (Object)fields[name]; set => Edit(value); }

        Dictionary<string, object> Members => (Dictionary<string, object>)fields[name];

        public SerializedProperty FindPropertyRelative(string member) => new SerializedProperty(owner, Members, member);
        public SerializedProperty GetArrayElementAtIndex(int index) => FindPropertyRelative(index.ToString());

        void Edit(object value) => owner.Edits.Add(() => fields[name] = value);
    }
}

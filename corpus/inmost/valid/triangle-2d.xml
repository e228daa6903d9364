<ParallelMesh>
<Mesh>
<Nodes Dimensions="2"><![CDATA[ {0,0} {1,0} {0,1} ]]></Nodes>
<Edges>
<Connections Type="Nodes">
<![CDATA[
1 0
1 1
1 2
]]>
</Connections>
</Edges>
<Faces>
<Connections Type="Edges">
<![CDATA[
2 0 1
2 1 2
2 2 0
]]>
</Connections>
</Faces>
<Cells>
<Connections Type="Faces">
<![CDATA[
3 0 1 2
]]>
</Connections>
</Cells>
</Mesh>
</ParallelMesh>

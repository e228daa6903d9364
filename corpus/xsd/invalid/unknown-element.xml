<track>
<title>Two stops</title>
<stop id="a" x="0"/>
<stpo id="b" x="1.5"/>
</track>
